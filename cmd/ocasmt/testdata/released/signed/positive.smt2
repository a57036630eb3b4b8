; spec "positive"
; AG n > -2
(set-logic ALL)

; Part 1: E[true U !(n > -2)]
(define-fun |stage1 up=TRUE| ((v Int)) Int 0)
(define-fun |stage1 n=-1-c, up=TRUE| ((v Int)) Int 0)
(define-fun |stage1 up=FALSE| ((v Int)) Int 0)
(define-fun |stage1 n=-1-c, up=FALSE| ((v Int)) Int (ite (>= v 1) 0 1))
(define-fun |rank1 up=TRUE| ((v Int)) Int 0)
(define-fun |rank1 n=-1-c, up=TRUE| ((v Int)) Int 0)
(define-fun |rank1 up=FALSE| ((v Int)) Int 0)
(define-fun |rank1 n=-1-c, up=FALSE| ((v Int)) Int 0)
(define-fun |set1 up=TRUE| ((v Int)) Bool false)
(define-fun |set1 n=-1-c, up=TRUE| ((v Int)) Bool (>= v 1))
(define-fun |set1 up=FALSE| ((v Int)) Bool false)
(define-fun |set1 n=-1-c, up=FALSE| ((v Int)) Bool true)

; The values at which the spec holds: !part1
(define-fun |claim up=TRUE| ((v Int)) Bool true)
(define-fun |claim n=-1-c, up=TRUE| ((v Int)) Bool (= v 0))
(define-fun |claim up=FALSE| ((v Int)) Bool true)
(define-fun |claim n=-1-c, up=FALSE| ((v Int)) Bool false)

; The values from which no dead end can be reached.
(define-fun |live up=TRUE| ((v Int)) Bool true)
(define-fun |live n=-1-c, up=TRUE| ((v Int)) Bool true)
(define-fun |live up=FALSE| ((v Int)) Bool true)
(define-fun |live n=-1-c, up=FALSE| ((v Int)) Bool true)

; The obligations, which "ocasmt verify" builds again from the model. Each must be unsat.
(push 1)
(declare-const v Int)
(declare-const j Int)
(declare-const k Int)
(declare-const t Int)
(declare-const w Int)
(assert (and (>= v 0) (>= k 0)))
; part 1 in up=TRUE: the set has b, and a where some step leads into it
(push 1) (assert (not (or (not (|set1 up=FALSE| (+ v 1))) (|set1 up=TRUE| v)))) (check-sat) (pop 1)
; part 1 in up=TRUE: in the set, b holds, or a does and some step stays in it and lowers the rank
(push 1) (assert (not (or (not (|set1 up=TRUE| v)) (and (|set1 up=FALSE| (+ v 1)) (or (and (<= 0 (|stage1 up=FALSE| (+ v 1))) (< (|stage1 up=FALSE| (+ v 1)) (|stage1 up=TRUE| v))) (and (= (|stage1 up=FALSE| (+ v 1)) (|stage1 up=TRUE| v)) (and (<= 0 (|rank1 up=FALSE| (+ v 1))) (< (|rank1 up=FALSE| (+ v 1)) (|rank1 up=TRUE| v))))))))) (check-sat) (pop 1)
; part 1 in n=-1-c, up=TRUE: the set has b, and a where some step leads into it
(push 1) (assert (not (or (not (or (not (= v 0)) (or (and (= v 0) (|set1 up=FALSE| v)) (and (and (>= v 1) (>= (+ v (- 1)) 0)) (|set1 n=-1-c, up=FALSE| (+ v (- 1)))) (and (not (or (= v 0) (and (>= v 1) (>= (+ v (- 1)) 0)))) (|set1 n=-1-c, up=TRUE| v))))) (|set1 n=-1-c, up=TRUE| v)))) (check-sat) (pop 1)
; part 1 in n=-1-c, up=TRUE: in the set, b holds, or a does and some step stays in it and lowers the rank
(push 1) (assert (not (or (not (|set1 n=-1-c, up=TRUE| v)) (or (not (= v 0)) (or (and (= v 0) (and (|set1 up=FALSE| v) (or (and (<= 0 (|stage1 up=FALSE| v)) (< (|stage1 up=FALSE| v) (|stage1 n=-1-c, up=TRUE| v))) (and (= (|stage1 up=FALSE| v) (|stage1 n=-1-c, up=TRUE| v)) (and (<= 0 (|rank1 up=FALSE| v)) (< (|rank1 up=FALSE| v) (|rank1 n=-1-c, up=TRUE| v))))))) (and (and (>= v 1) (>= (+ v (- 1)) 0)) (and (|set1 n=-1-c, up=FALSE| (+ v (- 1))) (or (and (<= 0 (|stage1 n=-1-c, up=FALSE| (+ v (- 1)))) (< (|stage1 n=-1-c, up=FALSE| (+ v (- 1))) (|stage1 n=-1-c, up=TRUE| v))) (and (= (|stage1 n=-1-c, up=FALSE| (+ v (- 1))) (|stage1 n=-1-c, up=TRUE| v)) (and (<= 0 (|rank1 n=-1-c, up=FALSE| (+ v (- 1)))) (< (|rank1 n=-1-c, up=FALSE| (+ v (- 1))) (|rank1 n=-1-c, up=TRUE| v))))))) (and (not (or (= v 0) (and (>= v 1) (>= (+ v (- 1)) 0)))) (and (|set1 n=-1-c, up=TRUE| v) (or (and (<= 0 (|stage1 n=-1-c, up=TRUE| v)) (< (|stage1 n=-1-c, up=TRUE| v) (|stage1 n=-1-c, up=TRUE| v))) (and (= (|stage1 n=-1-c, up=TRUE| v) (|stage1 n=-1-c, up=TRUE| v)) (and (<= 0 (|rank1 n=-1-c, up=TRUE| v)) (< (|rank1 n=-1-c, up=TRUE| v) (|rank1 n=-1-c, up=TRUE| v)))))))))))) (check-sat) (pop 1)
; part 1 in up=FALSE: the set has b, and a where some step leads into it
(push 1) (assert (not (or (not (or (and (and (>= v 1) (>= (+ v (- 1)) 0)) (|set1 up=TRUE| (+ v (- 1)))) (and (= v 0) (|set1 n=-1-c, up=TRUE| v)) (and (not (or (and (>= v 1) (>= (+ v (- 1)) 0)) (= v 0))) (|set1 up=FALSE| v)))) (|set1 up=FALSE| v)))) (check-sat) (pop 1)
; part 1 in up=FALSE: in the set, b holds, or a does and some step stays in it and lowers the rank
(push 1) (assert (not (or (not (|set1 up=FALSE| v)) (or (and (and (>= v 1) (>= (+ v (- 1)) 0)) (and (|set1 up=TRUE| (+ v (- 1))) (or (and (<= 0 (|stage1 up=TRUE| (+ v (- 1)))) (< (|stage1 up=TRUE| (+ v (- 1))) (|stage1 up=FALSE| v))) (and (= (|stage1 up=TRUE| (+ v (- 1))) (|stage1 up=FALSE| v)) (and (<= 0 (|rank1 up=TRUE| (+ v (- 1)))) (< (|rank1 up=TRUE| (+ v (- 1))) (|rank1 up=FALSE| v))))))) (and (= v 0) (and (|set1 n=-1-c, up=TRUE| v) (or (and (<= 0 (|stage1 n=-1-c, up=TRUE| v)) (< (|stage1 n=-1-c, up=TRUE| v) (|stage1 up=FALSE| v))) (and (= (|stage1 n=-1-c, up=TRUE| v) (|stage1 up=FALSE| v)) (and (<= 0 (|rank1 n=-1-c, up=TRUE| v)) (< (|rank1 n=-1-c, up=TRUE| v) (|rank1 up=FALSE| v))))))) (and (not (or (and (>= v 1) (>= (+ v (- 1)) 0)) (= v 0))) (and (|set1 up=FALSE| v) (or (and (<= 0 (|stage1 up=FALSE| v)) (< (|stage1 up=FALSE| v) (|stage1 up=FALSE| v))) (and (= (|stage1 up=FALSE| v) (|stage1 up=FALSE| v)) (and (<= 0 (|rank1 up=FALSE| v)) (< (|rank1 up=FALSE| v) (|rank1 up=FALSE| v))))))))))) (check-sat) (pop 1)
; part 1 in n=-1-c, up=FALSE: the set has b, and a where some step leads into it
(push 1) (assert (not (or (not (or (not (= v 0)) (|set1 n=-1-c, up=TRUE| (+ v 1)))) (|set1 n=-1-c, up=FALSE| v)))) (check-sat) (pop 1)
; part 1 in n=-1-c, up=FALSE: in the set, b holds, or a does and some step stays in it and lowers the rank
(push 1) (assert (not (or (not (|set1 n=-1-c, up=FALSE| v)) (or (not (= v 0)) (and (|set1 n=-1-c, up=TRUE| (+ v 1)) (or (and (<= 0 (|stage1 n=-1-c, up=TRUE| (+ v 1))) (< (|stage1 n=-1-c, up=TRUE| (+ v 1)) (|stage1 n=-1-c, up=FALSE| v))) (and (= (|stage1 n=-1-c, up=TRUE| (+ v 1)) (|stage1 n=-1-c, up=FALSE| v)) (and (<= 0 (|rank1 n=-1-c, up=TRUE| (+ v 1))) (< (|rank1 n=-1-c, up=TRUE| (+ v 1)) (|rank1 n=-1-c, up=FALSE| v)))))))))) (check-sat) (pop 1)
; the spec in up=TRUE: no dead end can be reached: live has the initial values and no dead end, and no step leaves it
(push 1) (assert (not (and (|live up=TRUE| v) (or (not (|live up=TRUE| v)) (|live up=FALSE| (+ v 1)))))) (check-sat) (pop 1)
; the spec in up=TRUE: it holds for exactly the claimed values
(push 1) (assert (not (and (= (not (|set1 up=TRUE| v)) (|claim up=TRUE| v)) (= (not (|set1 up=TRUE| v)) true)))) (check-sat) (pop 1)
; the spec in n=-1-c, up=TRUE: no dead end can be reached: live has the initial values and no dead end, and no step leaves it
(push 1) (assert (not (and (or (not (<= v 3)) (|live n=-1-c, up=TRUE| v)) (or (not (|live n=-1-c, up=TRUE| v)) (and (not (not (or (= v 0) (and (>= v 1) (>= (+ v (- 1)) 0))))) (and (or (not (= v 0)) (|live up=FALSE| v)) (or (not (and (>= v 1) (>= (+ v (- 1)) 0))) (|live n=-1-c, up=FALSE| (+ v (- 1)))) (or (not (not (or (= v 0) (and (>= v 1) (>= (+ v (- 1)) 0))))) (|live n=-1-c, up=TRUE| v)))))))) (check-sat) (pop 1)
; the spec in n=-1-c, up=TRUE: it holds for exactly the claimed values
(push 1) (assert (not (and (= (not (|set1 n=-1-c, up=TRUE| v)) (|claim n=-1-c, up=TRUE| v)) (= (not (|set1 n=-1-c, up=TRUE| v)) (= v 0))))) (check-sat) (pop 1)
; the spec in n=-1-c, up=TRUE: it fails for the initial value 1
(push 1) (assert (not (or (not (= v 1)) (and (<= v 3) (not (not (|set1 n=-1-c, up=TRUE| v))))))) (check-sat) (pop 1)
; the spec in up=FALSE: no dead end can be reached: live has the initial values and no dead end, and no step leaves it
(push 1) (assert (not (or (not (|live up=FALSE| v)) (and (not (not (or (and (>= v 1) (>= (+ v (- 1)) 0)) (= v 0)))) (and (or (not (and (>= v 1) (>= (+ v (- 1)) 0))) (|live up=TRUE| (+ v (- 1)))) (or (not (= v 0)) (|live n=-1-c, up=TRUE| v)) (or (not (not (or (and (>= v 1) (>= (+ v (- 1)) 0)) (= v 0)))) (|live up=FALSE| v))))))) (check-sat) (pop 1)
; the spec in up=FALSE: it holds for exactly the claimed values
(push 1) (assert (not (and (= (not (|set1 up=FALSE| v)) (|claim up=FALSE| v)) (= (not (|set1 up=FALSE| v)) true)))) (check-sat) (pop 1)
; the spec in n=-1-c, up=FALSE: no dead end can be reached: live has the initial values and no dead end, and no step leaves it
(push 1) (assert (not (or (not (|live n=-1-c, up=FALSE| v)) (|live n=-1-c, up=TRUE| (+ v 1))))) (check-sat) (pop 1)
; the spec in n=-1-c, up=FALSE: it holds for exactly the claimed values
(push 1) (assert (not (and (= (not (|set1 n=-1-c, up=FALSE| v)) (|claim n=-1-c, up=FALSE| v)) (= (not (|set1 n=-1-c, up=FALSE| v)) false)))) (check-sat) (pop 1)
(pop 1)
