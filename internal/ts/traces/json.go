package traces

// This file writes a run as JSON, with its repetitions as blocks. docs/evidence.md has the format.

import (
	"bytes"
	"encoding/json"
	"math/big"
	"slices"

	"ocasmt/internal/ts"
	"ocasmt/internal/ts/run"
)

type jsonTrace struct {
	Prefix   []jsonBlock `json:"prefix"`
	Loop     []jsonBlock `json:"loop"`
	LoopGain object      `json:"loop_gain"`
}

type jsonBlock struct {
	Steps []jsonStep `json:"steps"`
	Times string     `json:"times"`
	Gain  object     `json:"gain"`
}

type jsonStep struct {
	State   object `json:"state"`
	Inputs  object `json:"inputs"`
	Defines object `json:"defines"`
}

// object has names and values, in the order of the model.
type object [][2]string

func (o object) MarshalJSON() ([]byte, error) {
	members := make([][]byte, len(o))
	for i, member := range o {
		name, _ := json.Marshal(member[0]) // A string always has an encoding.
		value, _ := json.Marshal(member[1])
		members[i] = slices.Concat(name, []byte(":"), value)
	}
	return slices.Concat([]byte("{"), bytes.Join(members, []byte(",")), []byte("}")), nil
}

// JSON returns a run as one line of JSON, with every DEFINE.
func JSON(r *run.Run) json.RawMessage {
	columns, position := columnsOf(r.System, r.System.Defines), new(big.Int)
	encode := func(blocks []ts.Block) []jsonBlock {
		encoded := make([]jsonBlock, len(blocks))
		for i, b := range blocks {
			encoded[i] = jsonBlock{Times: b.Times.String(), Gain: gains(columns, b.Gain)}
			for step := range b.Steps {
				encoded[i].Steps = append(encoded[i].Steps, encodeStep(columns, spelled(r, columns, plus(position, step))))
			}
			position.Add(position, new(big.Int).Mul(b.Times, big.NewInt(int64(len(b.Steps)))))
		}
		return encoded
	}
	trace := jsonTrace{Prefix: encode(r.Trace.Prefix), Loop: encode(r.Trace.Loop)}
	if !r.IsFinite() {
		trace.LoopGain = gains(columns, r.Trace.LoopGain)
	}
	text, _ := json.Marshal(trace) // It has nothing but strings.
	return text
}

func encodeStep(columns []Column, values []string) (step jsonStep) {
	objects := [...]*object{State: &step.State, Input: &step.Inputs, Define: &step.Defines, StepDefine: &step.Defines}
	for i, c := range columns {
		if values[i] != "" {
			*objects[c.Kind] = append(*objects[c.Kind], [2]string{c.Name, values[i]})
		}
	}
	return step
}

// gains returns those that are not 0.
func gains(columns []Column, gain ts.Valuation) (all object) {
	for _, c := range columns {
		if by := gain[c.variable]; by != nil && by.Sign() != 0 {
			all = append(all, [2]string{c.Name, by.String()})
		}
	}
	return all
}
