; spec "stays"
; AF stay
(set-logic ALL)

; Part 1: A[true U stay]
(define-fun |stage1 down| ((v Int)) Int 0)
(define-fun |stage1 stay| ((v Int)) Int 0)
(define-fun |rank1 down| ((v Int)) Int 0)
(define-fun |rank1 stay| ((v Int)) Int 0)
(define-fun |set1 down| ((v Int)) Bool false)
(define-fun |set1 stay| ((v Int)) Bool true)

; The values at which the spec holds: part1
(define-fun |claim down| ((v Int)) Bool false)
(define-fun |claim stay| ((v Int)) Bool true)

; The values from which no dead end can be reached.
(define-fun |live down| ((v Int)) Bool false)
(define-fun |live stay| ((v Int)) Bool true)

; The obligations, which "ocasmt verify" builds again from the model. Each must be unsat.
(push 1)
(declare-const v Int)
(declare-const j Int)
(declare-const k Int)
(declare-const t Int)
(declare-const w Int)
(assert (and (>= v 0) (>= k 0)))
; part 1 in down: the set has b, and a where every step leads into it
(push 1) (assert (not (or (not (and (or (not (and (> v 0) (>= (+ v (- 1)) 0))) (|set1 down| (+ v (- 1)))) (or (not (= v 3)) (|set1 stay| v)) (or (not (not (or (and (> v 0) (>= (+ v (- 1)) 0)) (= v 3)))) (|set1 down| v)))) (|set1 down| v)))) (check-sat) (pop 1)
; part 1 in down: in the set, b holds, or a does and every step stays in it and lowers the rank
(push 1) (assert (not (or (not (|set1 down| v)) (and (or (not (and (> v 0) (>= (+ v (- 1)) 0))) (and (|set1 down| (+ v (- 1))) (or (and (<= 0 (|stage1 down| (+ v (- 1)))) (< (|stage1 down| (+ v (- 1))) (|stage1 down| v))) (and (= (|stage1 down| (+ v (- 1))) (|stage1 down| v)) (and (<= 0 (|rank1 down| (+ v (- 1)))) (< (|rank1 down| (+ v (- 1))) (|rank1 down| v))))))) (or (not (= v 3)) (and (|set1 stay| v) (or (and (<= 0 (|stage1 stay| v)) (< (|stage1 stay| v) (|stage1 down| v))) (and (= (|stage1 stay| v) (|stage1 down| v)) (and (<= 0 (|rank1 stay| v)) (< (|rank1 stay| v) (|rank1 down| v))))))) (or (not (not (or (and (> v 0) (>= (+ v (- 1)) 0)) (= v 3)))) (and (|set1 down| v) (or (and (<= 0 (|stage1 down| v)) (< (|stage1 down| v) (|stage1 down| v))) (and (= (|stage1 down| v) (|stage1 down| v)) (and (<= 0 (|rank1 down| v)) (< (|rank1 down| v) (|rank1 down| v))))))))))) (check-sat) (pop 1)
; part 1 in stay: the set has b, and a where every step leads into it
(push 1) (assert (not (|set1 stay| v))) (check-sat) (pop 1)
; the spec in down: it holds for exactly the claimed values
(push 1) (assert (not (and (= (|set1 down| v) (|claim down| v)) (= (|set1 down| v) false)))) (check-sat) (pop 1)
; the spec in down: it fails for the initial value 0
(push 1) (assert (not (or (not (= v 0)) (and (>= v 0) (not (|set1 down| v)))))) (check-sat) (pop 1)
; the spec in stay: it holds for exactly the claimed values
(push 1) (assert (not (and (= (|set1 stay| v) (|claim stay| v)) (= (|set1 stay| v) true)))) (check-sat) (pop 1)
(pop 1)
