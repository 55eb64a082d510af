(* The paper's own programmes, algorithms and mechanisms, and the statements that they work, to be read beside the
   paper. This file proves nothing, and nothing here speaks of running times. *)
From Fairlot Require Export Paper.
Implicit Types (R : realFieldType) (agent item : finType).

(** Section 4.1. A point of the polytope P is written as a lottery that induces it. *)

Section Programs.
Context {R : realFieldType} {agent item : finType} (I : instance agent item).
Implicit Types p q : bundles agent item -> R.

Definition solves_5 p := lottery I p /\
  forall i share, chosen (allowed I i) (place I i) (fun=> 2%:R^-1) share -> sd (place I i) (marginals p i) share.
Definition maximises (feasible : _ -> Prop) w p := feasible p /\ forall q, feasible q -> welfare w q <= welfare w p.
End Programs.

Definition program_5 := forall R agent item (I : instance agent item) (w : agent -> item -> R),
  as_in_paper I -> #|agent| = 2%N -> matroids I -> utilities I w ->
  (exists p, maximises (solves_5 I) w p) /\ forall p, maximises (solves_5 I) w p -> fair I p /\ proportional I p.

(** Section 4.2, and the eating of Example 3 *)

Section Eating.
Context {R : realFieldType} {agent item : finType} (I : instance agent item).
Implicit Type x : agent -> item -> R.

(* Line 4's ε_i, by the formula in the proof of Theorem 2. That it is line 4's maximum is stated as eating_room. *)
Definition room_for x i e :=
  \big[Num.min/1 - x i e]_(X : {set item} | e \in X) ((rank (allowed I i) X)%:R - mass (x i) X).
Definition left_of x e := 1 - \sum_i x i e.
Definition can_eat x i e := (0 < room_for x i e) && (0 < left_of x e).

(* Each i eats the e with `eats i e`, all at one speed, until one of them has no room or an item is gone. *)
Definition eat (eats : agent -> item -> bool) x :=
  let lasts e := left_of x e / #|[set j | eats j e]|%:R in
  let time := \big[Num.min/1]_(k | eats k.1 k.2) Num.min (room_for x k.1 k.2) (lasts k.2) in
  fun i e => x i e + time * (eats i e)%:R.

(* Algorithm 1. Our copy lacks the inner loop's exit, which is taken to be that nobody can eat e. A pass then changes
   nothing, so the loop is written as one pass for each agent, and algorithm_1 states that this reaches the exit. *)
Definition inner_pass e x := eat (fun i f => (f == e) && can_eat x i e) x.
Definition eat_in_order (order : seq item) := foldl (fun x e => iter #|agent| (inner_pass e) x) (fun _ _ => 0) order.

(* One phase of generalised probabilistic serial: everybody eats the best item that she can. *)
Definition serial_phase x :=
  eat (fun i e => can_eat x i e && [forall f, (place I i f < place I i e)%N ==> ~~ can_eat x i f]) x.
End Eating.

Definition eating_room := forall R agent item (I : instance agent item) (x : agent -> item -> R) i e d,
  matroids I -> conv (allowed I i) (x i) -> 0 <= d ->
  conv (allowed I i) (fun f => x i f + d * (f == e)%:R) <-> d <= room_for I x i e.

Definition algorithm_1 := forall R agent item (I : instance agent item) (order : seq item),
  as_in_paper I -> matroids I -> perm_eq order (enum item) -> (forall i, sorted ltn (map (place I i) order)) ->
  let x := @eat_in_order R _ _ I in
  [/\ forall before e after i, order = before ++ e :: after -> ~~ can_eat I (x (rcons before e)) i e,
      exists2 p, lottery I p & marginals p =2 x order
    & forall p, lottery I p -> marginals p =2 x order -> fair I p].

(** Section 4.3. The agents are 0 to n. *)

Definition handed_out agent item (A : bundles agent item) := \bigcup_i A i.
Definition lex_maximum R item (place : item -> nat) (possible : {set item} -> Prop) X :=
  possible X /\ forall Y, possible Y -> ~ lex_larger place (chi Y) (chi X : _ -> R).
Definition shifted n item (A : bundles 'I_n.+1 item) (k : 'I_n.+1) : bundles 'I_n.+1 item :=
  [ffun i : 'I_n.+1 => A (inord ((i + k) %% n.+1))].
Definition rotated {R} n item (A B : bundles 'I_n.+1 item) : R := \sum_(k | shifted A k == B) n.+1%:R^-1.

Definition rotation := forall R n item (I : instance _ item), as_in_paper I -> one_family I -> one_ranking I ->
  let best (A : bundles 'I_n.+1 item) := assignment I A /\
    lex_maximum R (place I ord0) (fun X => exists2 B, assignment I B & X = handed_out B) (handed_out A) in
  (exists A, best A) /\ forall A, best A -> fair I (rotated A : _ -> R).

(** Section 6.2 *)

Section Enumeration.
Context {R : realFieldType} {agent item : finType} (I : instance agent item).
Implicit Types (S : {set bundles agent item}) (p : bundles agent item -> R).

Definition uniform_on S A : R := #|S|%:R^-1 * chi S A.
(* LP (8) has the value 0. It is repaired: the slack stands outside the sum over the top set. *)
Definition passes_8 S := forall p (s : agent -> item -> R), lottery I p -> (forall i, nonnegative (s i)) ->
  (forall i e, 0 <= own I p i e - own I (uniform_on S) i e - s i e) -> \sum_i \sum_e s i e = 0.
Definition solves_9 S p := mixture (fun A => A \in S) p /\ envy_free I p.
(* Algorithm 2, with `most` for the bound in line 2, returns p if it meets the subsets in some order. *)
Definition may_return most p :=
  exists S, [/\ {in S, forall A, assignment I A}, (#|S| <= most)%N, passes_8 S & solves_9 S p].
End Enumeration.

(* Whatever it returns is fair, and if a lottery is fair then it does not reach line 7. The bound is the paper's for
   identical constraints, as in the algorithm's caption, and larger otherwise. *)
Definition theorem_8 := forall R agent item (I : instance agent item), as_in_paper I ->
  let n := #|agent| in let m := #|item| in
  (forall most (p : _ -> R), may_return I most p -> fair I p) /\
  ((exists p : _ -> R, fair I p) ->
    (one_family I -> exists p : _ -> R, may_return I (n * m + 1) p) /\
    exists p : _ -> R, may_return I (n * (n - 1) * m + 1) p).

(** Appendix B. A mechanism is written as a relation: `returns I p` says that it returns p on I. *)

Section Mechanisms.
Context {R : realFieldType} {agent item : finType}.
Implicit Types (I : instance agent item) (p q : bundles agent item -> R).

Definition misreported I i lie :=
  Instance (fun j => if j == i then lie else place I j) (allowed I) (supply I) (pools I).
Definition weakly_strategy_proof (returns : _ -> _ -> Prop) I := forall i lie p q,
  injective lie -> returns I p -> returns (misreported I i lie) q ->
  sd (place I i) (marginals q i) (marginals p i) -> marginals q i =1 marginals p i.

Definition gives_nothing I p := p = certain [ffun=> set0].
(* An agent with a smaller turn chooses earlier. *)
Definition dictatorship (turn : agent -> nat) I p := exists2 A : bundles agent item, p = certain A & forall i,
  lex_maximum R (place I i) (fun X => X \in allowed I i /\ forall j, (turn j < turn i)%N -> [disjoint X & A j]) (A i).
End Mechanisms.

Definition appendix_b := forall R agent item (I : instance agent item) turn, as_in_paper I -> injective turn ->
  [/\ forall p : _ -> R, gives_nothing I p -> lottery I p /\ envy_free I p,
      weakly_strategy_proof (@gives_nothing R _ _) I,
      exists p : _ -> R, dictatorship turn I p,
      forall p : _ -> R, dictatorship turn I p -> lottery I p /\ efficient I p
    & weakly_strategy_proof (@dictatorship R _ _ turn) I].

(** Appendix C.1. What holds of every optimum is stated in Paper.v, as convex_program. *)

Definition convex_optimum := forall R agent item (I : instance agent item), as_in_paper I ->
  (exists p : _ -> R, least_shortfall I p) /\
  forall p q : _ -> R, least_shortfall I p -> least_shortfall I q -> marginals p =2 marginals q.
