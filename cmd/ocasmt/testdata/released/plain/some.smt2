; spec "some"
; ready UE fair
(set-logic ALL)

; Part 1: ready UE fair
(define-fun |stage1 idle| ((v Int)) Int 1)
(define-fun |stage1 fair| ((v Int)) Int 0)
(define-fun |stage1 ltl| ((v Int)) Int 0)
(define-fun |stage1 invariant| ((v Int)) Int 0)
(define-fun |rank1 idle| ((v Int)) Int 0)
(define-fun |rank1 fair| ((v Int)) Int 0)
(define-fun |rank1 ltl| ((v Int)) Int 0)
(define-fun |rank1 invariant| ((v Int)) Int 0)
(define-fun |sure1 idle| ((v Int) (j Int) (k Int)) Bool false)
(define-fun |sure1 fair| ((v Int) (j Int) (k Int)) Bool false)
(define-fun |sure1 ltl| ((v Int) (j Int) (k Int)) Bool false)
(define-fun |sure1 invariant| ((v Int) (j Int) (k Int)) Bool false)
(define-fun |bound1 idle| ((v Int)) Int 0)
(define-fun |bound1 fair| ((v Int)) Int 0)
(define-fun |bound1 ltl| ((v Int)) Int 0)
(define-fun |bound1 invariant| ((v Int)) Int 0)
(define-fun |maybe1 idle| ((v Int) (j Int) (k Int)) Bool (and (>= v 1) (not (= k 0)) (or (not (and (>= j 0) (= j (- k 1)))) (>= v 1))))
(define-fun |maybe1 fair| ((v Int) (j Int) (k Int)) Bool (and (not (= j 0)) (or (not (and (>= j 0) (= j (- k 1)))) (and (>= v 2) (= (mod v 2) 0)))))
(define-fun |maybe1 ltl| ((v Int) (j Int) (k Int)) Bool false)
(define-fun |maybe1 invariant| ((v Int) (j Int) (k Int)) Bool false)
(define-fun |gap1 idle| ((v Int) (k Int)) Int (ite false 0 (ite (not (>= v 1)) (- k 1) (- k 1))))
(define-fun |gap1 fair| ((v Int) (k Int)) Int (ite true 0 (ite (not (and (>= v 2) (= (mod v 2) 0))) (- k 1) (- k 1))))
(define-fun |gap1 ltl| ((v Int) (k Int)) Int (ite true 0 (ite true (- k 1) (- k 1))))
(define-fun |gap1 invariant| ((v Int) (k Int)) Int (ite true 0 (ite true (- k 1) (- k 1))))
(define-fun |set1 idle| ((v Int)) Bool (>= v 1))
(define-fun |set1 fair| ((v Int)) Bool true)
(define-fun |set1 ltl| ((v Int)) Bool false)
(define-fun |set1 invariant| ((v Int)) Bool false)

; The values at which the spec holds: part1
(define-fun |claim idle| ((v Int)) Bool (>= v 1))
(define-fun |claim fair| ((v Int)) Bool true)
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
; part 1 in idle: what is sure follows from a step
(push 1) (assert (not (or (not (|sure1 idle| v j k)) (and (> k 0) (or (and (and (> v 0) (>= (+ v (- 1)) 0)) (|sure1 fair| (+ v (- 1)) (- j 1) (- k 1))) (and (= v 0) (|sure1 ltl| (+ v 3) (- j 1) (- k 1))) (and (not (or (and (> v 0) (>= (+ v (- 1)) 0)) (= v 0))) (|sure1 idle| v (- j 1) (- k 1)))))))) (check-sat) (pop 1)
; part 1 in idle: what follows from a step is maybe
(push 1) (assert (not (or (not (and (> k 0) (or (and (and (> v 0) (>= (+ v (- 1)) 0)) (|maybe1 fair| (+ v (- 1)) (- j 1) (- k 1))) (and (= v 0) (|maybe1 ltl| (+ v 3) (- j 1) (- k 1))) (and (not (or (and (> v 0) (>= (+ v (- 1)) 0)) (= v 0))) (|maybe1 idle| v (- j 1) (- k 1)))))) (|maybe1 idle| v j k)))) (check-sat) (pop 1)
; part 1 in idle: in the set, b holds, or each j below the bound is sure, or a holds and some step stays in it and lowers the rank
(push 1) (assert (not (or (not (|set1 idle| v)) (or (and (< 0 (|bound1 idle| v)) (or (not (and (<= 0 j) (< j (|bound1 idle| v)))) (|sure1 idle| v j (|bound1 idle| v)))) (or (and (and (> v 0) (>= (+ v (- 1)) 0)) (and (|set1 fair| (+ v (- 1))) (or (and (<= 0 (|stage1 fair| (+ v (- 1)))) (< (|stage1 fair| (+ v (- 1))) (|stage1 idle| v))) (and (= (|stage1 fair| (+ v (- 1))) (|stage1 idle| v)) (and (<= 0 (|rank1 fair| (+ v (- 1)))) (< (|rank1 fair| (+ v (- 1))) (|rank1 idle| v))))))) (and (= v 0) (and (|set1 ltl| (+ v 3)) (or (and (<= 0 (|stage1 ltl| (+ v 3))) (< (|stage1 ltl| (+ v 3)) (|stage1 idle| v))) (and (= (|stage1 ltl| (+ v 3)) (|stage1 idle| v)) (and (<= 0 (|rank1 ltl| (+ v 3))) (< (|rank1 ltl| (+ v 3)) (|rank1 idle| v))))))) (and (not (or (and (> v 0) (>= (+ v (- 1)) 0)) (= v 0))) (and (|set1 idle| v) (or (and (<= 0 (|stage1 idle| v)) (< (|stage1 idle| v) (|stage1 idle| v))) (and (= (|stage1 idle| v) (|stage1 idle| v)) (and (<= 0 (|rank1 idle| v)) (< (|rank1 idle| v) (|rank1 idle| v)))))))))))) (check-sat) (pop 1)
; part 1 in idle: outside the set, b fails, and each k > 0 has a gap, or at most one successor that may lead to b in time, which is outside too
(push 1) (assert (not (or (|set1 idle| v) (or (= k 0) (and (and (<= 0 (|gap1 idle| v k)) (< (|gap1 idle| v k) k)) (not (|maybe1 idle| v (|gap1 idle| v k) k))) (or (not (or (and (and (> v 0) (>= (+ v (- 1)) 0)) (and (|maybe1 fair| (+ v (- 1)) (- 1) (- k 1)) (and (= t 1) (= w (+ v (- 1)))))) (and (= v 0) (and (|maybe1 ltl| (+ v 3) (- 1) (- k 1)) (and (= t 2) (= w (+ v 3))))) (and (not (or (and (> v 0) (>= (+ v (- 1)) 0)) (= v 0))) (and (|maybe1 idle| v (- 1) (- k 1)) (and (= t 0) (= w v)))))) (and (or (not (and (> v 0) (>= (+ v (- 1)) 0))) (or (not (|maybe1 fair| (+ v (- 1)) (- 1) (- k 1))) (and (and (= t 1) (= w (+ v (- 1)))) (not (|set1 fair| (+ v (- 1))))))) (or (not (= v 0)) (or (not (|maybe1 ltl| (+ v 3) (- 1) (- k 1))) (and (and (= t 2) (= w (+ v 3))) (not (|set1 ltl| (+ v 3)))))) (or (not (not (or (and (> v 0) (>= (+ v (- 1)) 0)) (= v 0)))) (or (not (|maybe1 idle| v (- 1) (- k 1))) (and (and (= t 0) (= w v)) (not (|set1 idle| v))))))))))) (check-sat) (pop 1)
; part 1 in fair: what is sure follows from a step
(push 1) (assert (not (or (not (|sure1 fair| v j k)) (and (not (= j 0)) (or (= k 0) (and (> k 0) (or (and (= (mod v 2) 0) (|sure1 idle| v (- j 1) (- k 1))) (and (= (mod v 2) 1) (|sure1 ltl| v (- j 1) (- k 1))) (and (not (or (= (mod v 2) 0) (= (mod v 2) 1))) (|sure1 fair| v (- j 1) (- k 1)))))))))) (check-sat) (pop 1)
; part 1 in fair: what follows from a step is maybe
(push 1) (assert (not (or (not (and (not (= j 0)) (or (= k 0) (and (> k 0) (or (and (= (mod v 2) 0) (|maybe1 idle| v (- j 1) (- k 1))) (and (= (mod v 2) 1) (|maybe1 ltl| v (- j 1) (- k 1))) (and (not (or (= (mod v 2) 0) (= (mod v 2) 1))) (|maybe1 fair| v (- j 1) (- k 1)))))))) (|maybe1 fair| v j k)))) (check-sat) (pop 1)
; part 1 in fair: outside the set, b fails, and each k > 0 has a gap, or at most one successor that may lead to b in time, which is outside too
(push 1) (assert (not (|set1 fair| v))) (check-sat) (pop 1)
; part 1 in ltl: what is sure follows from a step
(push 1) (assert (not (or (not (|sure1 ltl| v j k)) (and (not (= j 0)) (and (> k 0) (|sure1 invariant| 0 (- j 1) (- k 1))))))) (check-sat) (pop 1)
; part 1 in ltl: what follows from a step is maybe
(push 1) (assert (not (or (not (and (not (= j 0)) (and (> k 0) (|maybe1 invariant| 0 (- j 1) (- k 1))))) (|maybe1 ltl| v j k)))) (check-sat) (pop 1)
; part 1 in ltl: in the set, b holds, or each j below the bound is sure, or a holds and some step stays in it and lowers the rank
(push 1) (assert (not (or (not (|set1 ltl| v)) (and (< 0 (|bound1 ltl| v)) (or (not (and (<= 0 j) (< j (|bound1 ltl| v)))) (|sure1 ltl| v j (|bound1 ltl| v))))))) (check-sat) (pop 1)
; part 1 in ltl: outside the set, b fails, and each k > 0 has a gap, or at most one successor that may lead to b in time, which is outside too
(push 1) (assert (not (or (|set1 ltl| v) (or (= k 0) (and (and (<= 0 (|gap1 ltl| v k)) (< (|gap1 ltl| v k) k)) (not (|maybe1 ltl| v (|gap1 ltl| v k) k))) (or (not (and (|maybe1 invariant| 0 (- 1) (- k 1)) (and (= t 3) (= w 0)))) (or (not (|maybe1 invariant| 0 (- 1) (- k 1))) (and (and (= t 3) (= w 0)) (not (|set1 invariant| 0))))))))) (check-sat) (pop 1)
; part 1 in invariant: what is sure follows from a step
(push 1) (assert (not (or (not (|sure1 invariant| v j k)) (and (not (= j 0)) (and (> k 0) (|sure1 invariant| v (- j 1) (- k 1))))))) (check-sat) (pop 1)
; part 1 in invariant: what follows from a step is maybe
(push 1) (assert (not (or (not (and (not (= j 0)) (and (> k 0) (|maybe1 invariant| v (- j 1) (- k 1))))) (|maybe1 invariant| v j k)))) (check-sat) (pop 1)
; part 1 in invariant: in the set, b holds, or each j below the bound is sure, or a holds and some step stays in it and lowers the rank
(push 1) (assert (not (or (not (|set1 invariant| v)) (and (< 0 (|bound1 invariant| v)) (or (not (and (<= 0 j) (< j (|bound1 invariant| v)))) (|sure1 invariant| v j (|bound1 invariant| v))))))) (check-sat) (pop 1)
; part 1 in invariant: outside the set, b fails, and each k > 0 has a gap, or at most one successor that may lead to b in time, which is outside too
(push 1) (assert (not (or (|set1 invariant| v) (or (= k 0) (and (and (<= 0 (|gap1 invariant| v k)) (< (|gap1 invariant| v k) k)) (not (|maybe1 invariant| v (|gap1 invariant| v k) k))) (or (not (and (|maybe1 invariant| v (- 1) (- k 1)) (and (= t 3) (= w v)))) (or (not (|maybe1 invariant| v (- 1) (- k 1))) (and (and (= t 3) (= w v)) (not (|set1 invariant| v))))))))) (check-sat) (pop 1)
; the spec in idle: no dead end can be reached: live has the initial values and no dead end, and no step leaves it
(push 1) (assert (not (and (or (not (>= v 1)) (|live idle| v)) (or (not (|live idle| v)) (and (not (not (or (and (> v 0) (>= (+ v (- 1)) 0)) (= v 0)))) (and (or (not (and (> v 0) (>= (+ v (- 1)) 0))) (|live fair| (+ v (- 1)))) (or (not (= v 0)) (|live ltl| (+ v 3))) (or (not (not (or (and (> v 0) (>= (+ v (- 1)) 0)) (= v 0)))) (|live idle| v)))))))) (check-sat) (pop 1)
; the spec in idle: it holds for exactly the claimed values
(push 1) (assert (not (and (= (|set1 idle| v) (|claim idle| v)) (= (|set1 idle| v) (>= v 1))))) (check-sat) (pop 1)
; the spec in idle: it holds for all initial values
(push 1) (assert (not (or (not (>= v 1)) (|set1 idle| v)))) (check-sat) (pop 1)
; the spec in fair: no dead end can be reached: live has the initial values and no dead end, and no step leaves it
(push 1) (assert (not (or (not (|live fair| v)) (and (not (not (or (= (mod v 2) 0) (= (mod v 2) 1)))) (and (or (not (= (mod v 2) 0)) (|live idle| v)) (or (not (= (mod v 2) 1)) (|live ltl| v)) (or (not (not (or (= (mod v 2) 0) (= (mod v 2) 1)))) (|live fair| v))))))) (check-sat) (pop 1)
; the spec in fair: it holds for exactly the claimed values
(push 1) (assert (not (and (= (|set1 fair| v) (|claim fair| v)) (= (|set1 fair| v) true)))) (check-sat) (pop 1)
; the spec in ltl: no dead end can be reached: live has the initial values and no dead end, and no step leaves it
(push 1) (assert (not (or (not (|live ltl| v)) (|live invariant| 0)))) (check-sat) (pop 1)
; the spec in ltl: it holds for exactly the claimed values
(push 1) (assert (not (and (= (|set1 ltl| v) (|claim ltl| v)) (= (|set1 ltl| v) false)))) (check-sat) (pop 1)
; the spec in invariant: no dead end can be reached: live has the initial values and no dead end, and no step leaves it
(push 1) (assert (not (or (not (|live invariant| v)) (|live invariant| v)))) (check-sat) (pop 1)
; the spec in invariant: it holds for exactly the claimed values
(push 1) (assert (not (and (= (|set1 invariant| v) (|claim invariant| v)) (= (|set1 invariant| v) false)))) (check-sat) (pop 1)
(pop 1)
