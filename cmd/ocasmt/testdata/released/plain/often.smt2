; spec "often"
; GFA invariant
(set-logic ALL)

; Part 1: GFA invariant
(define-fun |row1 idle| ((v Int) (k Int)) Bool (or (>= k 5) (and (= (mod v 2) 0) (>= k 3) (>= (* (- 1) k) (- 3))) (and (= (mod v 2) 0) (>= k 4) (>= (* (- 1) k) (- 4))) (and (>= (+ (* 2 v) (* (- 1) k)) (- 2)) (>= (+ (* (- 2) v) k) 2) (= (mod k 2) 0) (>= k 2) (>= (* (- 1) k) (- 4)))))
(define-fun |row1 fair| ((v Int) (k Int)) Bool (or (>= k 4) (and (>= v 1) (= (mod v 2) 1) (>= k 2) (>= (* (- 1) k) (- 2))) (and (>= v 1) (= (mod v 2) 1) (>= k 3) (>= (* (- 1) k) (- 3))) (and (>= (* (- 1) v) 0) (>= k 3) (>= (* (- 1) k) (- 3)))))
(define-fun |row1 ltl| ((v Int) (k Int)) Bool (>= k 1))
(define-fun |row1 invariant| ((v Int) (k Int)) Bool true)
(define-fun |bound1 idle| ((v Int)) Int (+ (* 2 v) 5))
(define-fun |bound1 fair| ((v Int)) Int 4)
(define-fun |bound1 ltl| ((v Int)) Int 1)
(define-fun |bound1 invariant| ((v Int)) Int 0)
(define-fun |settled1 idle| ((v Int)) Int (+ (* 2 v) 5))
(define-fun |settled1 fair| ((v Int)) Int 4)
(define-fun |settled1 ltl| ((v Int)) Int 0)
(define-fun |settled1 invariant| ((v Int)) Int 0)
(define-fun |period1 idle| ((v Int)) Int 1)
(define-fun |period1 fair| ((v Int)) Int 1)
(define-fun |period1 ltl| ((v Int)) Int 1)
(define-fun |period1 invariant| ((v Int)) Int 1)
(define-fun |set1 idle| ((v Int)) Bool true)
(define-fun |set1 fair| ((v Int)) Bool true)
(define-fun |set1 ltl| ((v Int)) Bool true)
(define-fun |set1 invariant| ((v Int)) Bool true)

; The values at which the spec holds: part1
(define-fun |claim idle| ((v Int)) Bool true)
(define-fun |claim fair| ((v Int)) Bool true)
(define-fun |claim ltl| ((v Int)) Bool true)
(define-fun |claim invariant| ((v Int)) Bool true)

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
; part 1 in idle: row 0 is b
(push 1) (assert (not (= (|row1 idle| v 0) false))) (check-sat) (pop 1)
; part 1 in idle: in row k+1, a holds and every step leads into row k
(push 1) (assert (not (or (not (|row1 idle| v (+ k 1))) (and (or (not (and (> v 0) (>= (+ v (- 1)) 0))) (|row1 fair| (+ v (- 1)) k)) (or (not (= v 0)) (|row1 ltl| (+ v 3) k)) (or (not (not (or (and (> v 0) (>= (+ v (- 1)) 0)) (= v 0)))) (|row1 idle| v k)))))) (check-sat) (pop 1)
; part 1 in idle: row k+1 has all the values where that is so
(push 1) (assert (not (or (not (and (or (not (and (> v 0) (>= (+ v (- 1)) 0))) (|row1 fair| (+ v (- 1)) k)) (or (not (= v 0)) (|row1 ltl| (+ v 3) k)) (or (not (not (or (and (> v 0) (>= (+ v (- 1)) 0)) (= v 0)))) (|row1 idle| v k)))) (|row1 idle| v (+ k 1))))) (check-sat) (pop 1)
; part 1 in idle: a value of a settled row is in the set, and in the row a period later
(push 1) (assert (not (or (not (and (<= (|settled1 idle| v) k) (|row1 idle| v k))) (and (|set1 idle| v) (< 0 (|period1 idle| v)) (|row1 idle| v (+ k (|period1 idle| v))))))) (check-sat) (pop 1)
; part 1 in idle: each value of the set is in the row of its bound
(push 1) (assert (not (or (not (|set1 idle| v)) (and (<= 0 (|bound1 idle| v)) (<= (|settled1 idle| v) (|bound1 idle| v)) (|row1 idle| v (|bound1 idle| v)))))) (check-sat) (pop 1)
; part 1 in fair: row 0 is b
(push 1) (assert (not (= (|row1 fair| v 0) false))) (check-sat) (pop 1)
; part 1 in fair: in row k+1, a holds and every step leads into row k
(push 1) (assert (not (or (not (|row1 fair| v (+ k 1))) (and (or (not (= (mod v 2) 0)) (|row1 idle| v k)) (or (not (= (mod v 2) 1)) (|row1 ltl| v k)) (or (not (not (or (= (mod v 2) 0) (= (mod v 2) 1)))) (|row1 fair| v k)))))) (check-sat) (pop 1)
; part 1 in fair: row k+1 has all the values where that is so
(push 1) (assert (not (or (not (and (or (not (= (mod v 2) 0)) (|row1 idle| v k)) (or (not (= (mod v 2) 1)) (|row1 ltl| v k)) (or (not (not (or (= (mod v 2) 0) (= (mod v 2) 1)))) (|row1 fair| v k)))) (|row1 fair| v (+ k 1))))) (check-sat) (pop 1)
; part 1 in fair: a value of a settled row is in the set, and in the row a period later
(push 1) (assert (not (or (not (and (<= (|settled1 fair| v) k) (|row1 fair| v k))) (and (|set1 fair| v) (< 0 (|period1 fair| v)) (|row1 fair| v (+ k (|period1 fair| v))))))) (check-sat) (pop 1)
; part 1 in fair: each value of the set is in the row of its bound
(push 1) (assert (not (or (not (|set1 fair| v)) (and (<= 0 (|bound1 fair| v)) (<= (|settled1 fair| v) (|bound1 fair| v)) (|row1 fair| v (|bound1 fair| v)))))) (check-sat) (pop 1)
; part 1 in ltl: row 0 is b
(push 1) (assert (not (= (|row1 ltl| v 0) false))) (check-sat) (pop 1)
; part 1 in ltl: in row k+1, a holds and every step leads into row k
(push 1) (assert (not (or (not (|row1 ltl| v (+ k 1))) (|row1 invariant| 0 k)))) (check-sat) (pop 1)
; part 1 in ltl: row k+1 has all the values where that is so
(push 1) (assert (not (or (not (|row1 invariant| 0 k)) (|row1 ltl| v (+ k 1))))) (check-sat) (pop 1)
; part 1 in ltl: a value of a settled row is in the set, and in the row a period later
(push 1) (assert (not (or (not (and (<= (|settled1 ltl| v) k) (|row1 ltl| v k))) (and (|set1 ltl| v) (< 0 (|period1 ltl| v)) (|row1 ltl| v (+ k (|period1 ltl| v))))))) (check-sat) (pop 1)
; part 1 in ltl: each value of the set is in the row of its bound
(push 1) (assert (not (or (not (|set1 ltl| v)) (and (<= 0 (|bound1 ltl| v)) (<= (|settled1 ltl| v) (|bound1 ltl| v)) (|row1 ltl| v (|bound1 ltl| v)))))) (check-sat) (pop 1)
; part 1 in invariant: row 0 is b
(push 1) (assert (not (= (|row1 invariant| v 0) true))) (check-sat) (pop 1)
; part 1 in invariant: in row k+1, a holds and every step leads into row k
(push 1) (assert (not (or (not (|row1 invariant| v (+ k 1))) (|row1 invariant| v k)))) (check-sat) (pop 1)
; part 1 in invariant: row k+1 has all the values where that is so
(push 1) (assert (not (or (not (|row1 invariant| v k)) (|row1 invariant| v (+ k 1))))) (check-sat) (pop 1)
; part 1 in invariant: a value of a settled row is in the set, and in the row a period later
(push 1) (assert (not (or (not (and (<= (|settled1 invariant| v) k) (|row1 invariant| v k))) (and (|set1 invariant| v) (< 0 (|period1 invariant| v)) (|row1 invariant| v (+ k (|period1 invariant| v))))))) (check-sat) (pop 1)
; part 1 in invariant: each value of the set is in the row of its bound
(push 1) (assert (not (or (not (|set1 invariant| v)) (and (<= 0 (|bound1 invariant| v)) (<= (|settled1 invariant| v) (|bound1 invariant| v)) (|row1 invariant| v (|bound1 invariant| v)))))) (check-sat) (pop 1)
; the spec in idle: no dead end can be reached: live has the initial values and no dead end, and no step leaves it
(push 1) (assert (not (and (or (not (>= v 1)) (|live idle| v)) (or (not (|live idle| v)) (and (not (not (or (and (> v 0) (>= (+ v (- 1)) 0)) (= v 0)))) (and (or (not (and (> v 0) (>= (+ v (- 1)) 0))) (|live fair| (+ v (- 1)))) (or (not (= v 0)) (|live ltl| (+ v 3))) (or (not (not (or (and (> v 0) (>= (+ v (- 1)) 0)) (= v 0)))) (|live idle| v)))))))) (check-sat) (pop 1)
; the spec in idle: it holds for exactly the claimed values
(push 1) (assert (not (and (= (|set1 idle| v) (|claim idle| v)) (= (|set1 idle| v) true)))) (check-sat) (pop 1)
; the spec in idle: it holds for all initial values
(push 1) (assert (not (or (not (>= v 1)) (|set1 idle| v)))) (check-sat) (pop 1)
; the spec in fair: no dead end can be reached: live has the initial values and no dead end, and no step leaves it
(push 1) (assert (not (or (not (|live fair| v)) (and (not (not (or (= (mod v 2) 0) (= (mod v 2) 1)))) (and (or (not (= (mod v 2) 0)) (|live idle| v)) (or (not (= (mod v 2) 1)) (|live ltl| v)) (or (not (not (or (= (mod v 2) 0) (= (mod v 2) 1)))) (|live fair| v))))))) (check-sat) (pop 1)
; the spec in fair: it holds for exactly the claimed values
(push 1) (assert (not (and (= (|set1 fair| v) (|claim fair| v)) (= (|set1 fair| v) true)))) (check-sat) (pop 1)
; the spec in ltl: no dead end can be reached: live has the initial values and no dead end, and no step leaves it
(push 1) (assert (not (or (not (|live ltl| v)) (|live invariant| 0)))) (check-sat) (pop 1)
; the spec in ltl: it holds for exactly the claimed values
(push 1) (assert (not (and (= (|set1 ltl| v) (|claim ltl| v)) (= (|set1 ltl| v) true)))) (check-sat) (pop 1)
; the spec in invariant: no dead end can be reached: live has the initial values and no dead end, and no step leaves it
(push 1) (assert (not (or (not (|live invariant| v)) (|live invariant| v)))) (check-sat) (pop 1)
; the spec in invariant: it holds for exactly the claimed values
(push 1) (assert (not (and (= (|set1 invariant| v) (|claim invariant| v)) (= (|set1 invariant| v) true)))) (check-sat) (pop 1)
(pop 1)
