package budget

import "io"

// Writer returns a writer to w that stops the computation at the first write after m's budget is spent.
func (m *Meter) Writer(w io.Writer) io.Writer { return meteredWriter{w, m} }

// MeterOf returns the meter of a writer that Meter.Writer made, and nil for any other.
// So code that takes only a writer can keep to a budget between its writes too.
func MeterOf(w io.Writer) *Meter {
	metered, _ := w.(meteredWriter)
	return metered.meter
}

type meteredWriter struct {
	w     io.Writer
	meter *Meter
}

func (w meteredWriter) Write(data []byte) (int, error) {
	w.meter.Check()
	return w.w.Write(data)
}
