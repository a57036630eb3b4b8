; spec "until"
; E[!ltl U ready & c = 0]
(set-logic ALL)

; Part 1: E[!ltl U ready & c = 0]
(define-fun |stage1 idle| ((v Int)) Int (ite (= v 0) 0 2))
(define-fun |stage1 fair| ((v Int)) Int 1)
(define-fun |stage1 ltl| ((v Int)) Int 0)
(define-fun |stage1 invariant| ((v Int)) Int 0)
(define-fun |rank1 idle| ((v Int)) Int 0)
(define-fun |rank1 fair| ((v Int)) Int 0)
(define-fun |rank1 ltl| ((v Int)) Int 0)
(define-fun |rank1 invariant| ((v Int)) Int 0)
(define-fun |set1 idle| ((v Int)) Bool (<= v 1))
(define-fun |set1 fair| ((v Int)) Bool (= v 0))
(define-fun |set1 ltl| ((v Int)) Bool false)
(define-fun |set1 invariant| ((v Int)) Bool false)

; The values at which the spec holds: part1
(define-fun |claim idle| ((v Int)) Bool (<= v 1))
(define-fun |claim fair| ((v Int)) Bool (= v 0))
(define-fun |claim ltl| ((v Int)) Bool false)
(define-fun |claim invariant| ((v Int)) Bool false)

; The values from which no dead end can be reached.
(define-fun |live idle| ((v Int)) Bool true)
(define-fun |live fair| ((v Int)) Bool true)
(define-fun |live ltl| ((v Int)) Bool true)
(define-fun |live invariant| ((v Int)) Bool true)

; The obligations, which "ocasmt verify" builds again from the model. Each must be unsat.
(push 1)
(declare-const v Int)
(declare-const j Int)
(declare-const k Int)
(declare-const t Int)
(declare-const w Int)
(assert (and (>= v 0) (>= k 0)))
; part 1 in idle: the set has b, and a where some step leads into it
(push 1) (assert (not (or (not (or (= v 0) (or (and (and (> v 0) (>= (+ v (- 1)) 0)) (|set1 fair| (+ v (- 1)))) (and (= v 0) (|set1 ltl| (+ v 3))) (and (not (or (and (> v 0) (>= (+ v (- 1)) 0)) (= v 0))) (|set1 idle| v))))) (|set1 idle| v)))) (check-sat) (pop 1)
; part 1 in idle: in the set, b holds, or a does and some step stays in it and lowers the rank
(push 1) (assert (not (or (not (|set1 idle| v)) (or (= v 0) (or (and (and (> v 0) (>= (+ v (- 1)) 0)) (and (|set1 fair| (+ v (- 1))) (or (and (<= 0 (|stage1 fair| (+ v (- 1)))) (< (|stage1 fair| (+ v (- 1))) (|stage1 idle| v))) (and (= (|stage1 fair| (+ v (- 1))) (|stage1 idle| v)) (and (<= 0 (|rank1 fair| (+ v (- 1)))) (< (|rank1 fair| (+ v (- 1))) (|rank1 idle| v))))))) (and (= v 0) (and (|set1 ltl| (+ v 3)) (or (and (<= 0 (|stage1 ltl| (+ v 3))) (< (|stage1 ltl| (+ v 3)) (|stage1 idle| v))) (and (= (|stage1 ltl| (+ v 3)) (|stage1 idle| v)) (and (<= 0 (|rank1 ltl| (+ v 3))) (< (|rank1 ltl| (+ v 3)) (|rank1 idle| v))))))) (and (not (or (and (> v 0) (>= (+ v (- 1)) 0)) (= v 0))) (and (|set1 idle| v) (or (and (<= 0 (|stage1 idle| v)) (< (|stage1 idle| v) (|stage1 idle| v))) (and (= (|stage1 idle| v) (|stage1 idle| v)) (and (<= 0 (|rank1 idle| v)) (< (|rank1 idle| v) (|rank1 idle| v)))))))))))) (check-sat) (pop 1)
; part 1 in fair: the set has b, and a where some step leads into it
(push 1) (assert (not (or (not (or (and (= (mod v 2) 0) (|set1 idle| v)) (and (= (mod v 2) 1) (|set1 ltl| v)) (and (not (or (= (mod v 2) 0) (= (mod v 2) 1))) (|set1 fair| v)))) (|set1 fair| v)))) (check-sat) (pop 1)
; part 1 in fair: in the set, b holds, or a does and some step stays in it and lowers the rank
(push 1) (assert (not (or (not (|set1 fair| v)) (or (and (= (mod v 2) 0) (and (|set1 idle| v) (or (and (<= 0 (|stage1 idle| v)) (< (|stage1 idle| v) (|stage1 fair| v))) (and (= (|stage1 idle| v) (|stage1 fair| v)) (and (<= 0 (|rank1 idle| v)) (< (|rank1 idle| v) (|rank1 fair| v))))))) (and (= (mod v 2) 1) (and (|set1 ltl| v) (or (and (<= 0 (|stage1 ltl| v)) (< (|stage1 ltl| v) (|stage1 fair| v))) (and (= (|stage1 ltl| v) (|stage1 fair| v)) (and (<= 0 (|rank1 ltl| v)) (< (|rank1 ltl| v) (|rank1 fair| v))))))) (and (not (or (= (mod v 2) 0) (= (mod v 2) 1))) (and (|set1 fair| v) (or (and (<= 0 (|stage1 fair| v)) (< (|stage1 fair| v) (|stage1 fair| v))) (and (= (|stage1 fair| v) (|stage1 fair| v)) (and (<= 0 (|rank1 fair| v)) (< (|rank1 fair| v) (|rank1 fair| v))))))))))) (check-sat) (pop 1)
; part 1 in ltl: in the set, b holds, or a does and some step stays in it and lowers the rank
(push 1) (assert (not (not (|set1 ltl| v)))) (check-sat) (pop 1)
; part 1 in invariant: the set has b, and a where some step leads into it
(push 1) (assert (not (or (not (|set1 invariant| v)) (|set1 invariant| v)))) (check-sat) (pop 1)
; part 1 in invariant: in the set, b holds, or a does and some step stays in it and lowers the rank
(push 1) (assert (not (or (not (|set1 invariant| v)) (and (|set1 invariant| v) (or (and (<= 0 (|stage1 invariant| v)) (< (|stage1 invariant| v) (|stage1 invariant| v))) (and (= (|stage1 invariant| v) (|stage1 invariant| v)) (and (<= 0 (|rank1 invariant| v)) (< (|rank1 invariant| v) (|rank1 invariant| v))))))))) (check-sat) (pop 1)
; the spec in idle: no dead end can be reached: live has the initial values and no dead end, and no step leaves it
(push 1) (assert (not (and (or (not (>= v 1)) (|live idle| v)) (or (not (|live idle| v)) (and (not (not (or (and (> v 0) (>= (+ v (- 1)) 0)) (= v 0)))) (and (or (not (and (> v 0) (>= (+ v (- 1)) 0))) (|live fair| (+ v (- 1)))) (or (not (= v 0)) (|live ltl| (+ v 3))) (or (not (not (or (and (> v 0) (>= (+ v (- 1)) 0)) (= v 0)))) (|live idle| v)))))))) (check-sat) (pop 1)
; the spec in idle: it holds for exactly the claimed values
(push 1) (assert (not (and (= (|set1 idle| v) (|claim idle| v)) (= (|set1 idle| v) (<= v 1))))) (check-sat) (pop 1)
; the spec in idle: it fails for the initial value 2
(push 1) (assert (not (or (not (= v 2)) (and (>= v 1) (not (|set1 idle| v)))))) (check-sat) (pop 1)
; the spec in fair: no dead end can be reached: live has the initial values and no dead end, and no step leaves it
(push 1) (assert (not (or (not (|live fair| v)) (and (not (not (or (= (mod v 2) 0) (= (mod v 2) 1)))) (and (or (not (= (mod v 2) 0)) (|live idle| v)) (or (not (= (mod v 2) 1)) (|live ltl| v)) (or (not (not (or (= (mod v 2) 0) (= (mod v 2) 1)))) (|live fair| v))))))) (check-sat) (pop 1)
; the spec in fair: it holds for exactly the claimed values
(push 1) (assert (not (and (= (|set1 fair| v) (|claim fair| v)) (= (|set1 fair| v) (= v 0))))) (check-sat) (pop 1)
; the spec in ltl: no dead end can be reached: live has the initial values and no dead end, and no step leaves it
(push 1) (assert (not (or (not (|live ltl| v)) (|live invariant| 0)))) (check-sat) (pop 1)
; the spec in ltl: it holds for exactly the claimed values
(push 1) (assert (not (and (= (|set1 ltl| v) (|claim ltl| v)) (= (|set1 ltl| v) false)))) (check-sat) (pop 1)
; the spec in invariant: no dead end can be reached: live has the initial values and no dead end, and no step leaves it
(push 1) (assert (not (or (not (|live invariant| v)) (|live invariant| v)))) (check-sat) (pop 1)
; the spec in invariant: it holds for exactly the claimed values
(push 1) (assert (not (and (= (|set1 invariant| v) (|claim invariant| v)) (= (|set1 invariant| v) false)))) (check-sat) (pop 1)
(pop 1)
