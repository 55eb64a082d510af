(* The definitions and statements of Kawase, Sumita and Yokoi, "Random Assignment of Indivisible Goods under
   Constraints", to be read beside the paper. This file proves nothing: statement s is proved elsewhere as s_holds.

   R is any ordered field, such as the rationals or the reals. Agents and items are any finite types. *)
From mathcomp Require Export all_ssreflect ssralg ssrnum fingroup perm.
#[export] Set Implicit Arguments.
#[export] Unset Strict Implicit.
#[export] Unset Printing Implicit Defensive.
Open Scope ring_scope.
Implicit Types (R : realFieldType) (agent item : finType).

(** Section 2: vectors, rankings and families *)

(* A probability distribution on the t that satisfy P, and an expectation. *)
Definition mixture R (T : finType) (P : pred T) (p : T -> R) :=
  [/\ forall t, 0 <= p t, \sum_t p t = 1 & forall t, p t != 0 -> P t].
Definition mean R (T : finType) (p g : T -> R) := \sum_t p t * g t.
Definition certain {R} (T : finType) (t s : T) : R := (s == t)%:R.

Section Items.
Context {R : realFieldType} {item : finType}.
Implicit Types (x y z u : item -> R) (X Y : {set item}) (F : {set {set item}}) (place : item -> nat).

Definition mass x X := \sum_(e in X) x e.                                       (* x(X) *)
Definition chi X e : R := (e \in X)%:R.
Definition nonnegative x := forall e, 0 <= x e.
Definition below y x := forall e, y e <= x e.

(* A ranking gives each item a place, and a smaller place is better. It has no ties if it is injective. *)
Definition top place e := [set f | (place f <= place e)%N].                     (* U(≻, e) *)
Definition sd place x y := forall e, mass y (top place e) <= mass x (top place e).   (* x ⪰sd y *)
Definition consistent place u := (forall e, 0 < u e) /\ forall e f, (u f < u e) = (place e < place f)%N.
Definition lex_larger place x y := exists2 e, y e < x e & forall f, (place f < place e)%N -> x f = y f.

Definition hereditary F := set0 \in F /\ forall X Y, X \subset Y -> Y \in F -> X \in F.
Definition matroid F := hereditary F /\
  forall X Y, X \in F -> Y \in F -> (#|X| < #|Y|)%N -> exists2 e, e \in Y :\: X & e |: X \in F.
Definition rank F X := (\max_(Y in F | Y \subset X) #|Y|)%N.
Definition worth F u X := \big[Num.max/0]_(Y in F | Y \subset X) mass u Y.      (* ũ(X) *)

Definition conv F y := exists2 p, mixture (fun X => X \in F) p & forall e, y e = mean p (chi^~ e).
Definition conv_below F x y := conv F y /\ below y x.                           (* y ∈ conv(F)^x *)
Definition chosen F place x y :=                                                (* y = F[x] *)
  conv_below F x y /\ forall z, conv_below F x z -> ~ lex_larger place z y.
Definition capped_rank F x X :=                                                 (* r^x(X); Y = ∅ gives x(X) *)
  \big[Num.min/mass x X]_(Y : {set item} | Y \subset X) ((rank F Y)%:R + mass x (X :\: Y)).
Definition polymatroid (r : {set item} -> R) :=
  [/\ r set0 = 0, forall X Y, X \subset Y -> r X <= r Y & forall X Y, r (X :|: Y) + r (X :&: Y) <= r X + r Y].
Definition within (r : {set item} -> R) y := nonnegative y /\ forall X, mass y X <= r X.
End Items.

(** Section 2: instances and lotteries *)

(* Ties, supplies and pools are fairlot's additions. A pool is a set of items and the most to hand out of it. *)
Record instance agent item := Instance {
  place : agent -> item -> nat;
  allowed : agent -> {set {set item}};
  supply : item -> nat;
  pools : seq ({set item} * nat) }.
Notation bundles agent item := {ffun agent -> {set item}}.

Section Lotteries.
Context {R : realFieldType} {agent item : finType} (I : instance agent item).
Implicit Types (A : bundles agent item) (p q : bundles agent item -> R) (u : agent -> item -> R).

Definition as_in_paper :=
  [/\ forall i, injective (place I i), forall i, hereditary (allowed I i), forall e, supply I e = 1%N & pools I = [::]].
Definition matroids := forall i, matroid (allowed I i).
Definition one_ranking := forall i j, place I i =1 place I j.
Definition one_family := forall i j, allowed I i = allowed I j.

Definition assignment A := [&& [forall i, A i \in allowed I i], [forall e, \sum_i (e \in A i) <= supply I e]%N
  & all (fun pool => \sum_i #|A i :&: pool.1| <= pool.2)%N (pools I)].
Definition lottery p := mixture assignment p.
Definition marginals p i e := mean p (fun A => chi (A i) e).                    (* π^p *)
Definition own p i e := mass (marginals p i) (top (place I i) e).
Definition coveted p i j e := mean p (fun A => (rank (allowed I i) (A j :&: top (place I i) e))%:R).
Definition welfare u p := \sum_i \sum_e u i e * marginals p i e.
Definition utilities u := forall i, consistent (place I i) (u i).

(* Definition 1. The paper's "and the rows differ" is the second half, by strict_dominance below. *)
Definition dominates q p := (forall i e, own p i e <= own q i e) /\ exists i e, own p i e < own q i e.
Definition efficient p := forall q, lottery q -> ~ dominates q p.
(* Definition 2 *)
Definition envy_free p := forall i j e, coveted p i j e <= own p i e.
Definition fair p := [/\ lottery p, efficient p & envy_free p].
(* Agent i envies nobody under the utility v, as in (1). *)
Definition content p i (v : item -> R) :=
  forall j, mean p (fun A => worth (allowed I i) v (A j)) <= mean p (fun A => worth (allowed I i) v (A i)).
Definition possible_envy_free p := forall i, exists2 v, consistent (place I i) v & content p i v.
(* Definition 3 *)
Definition proportional p := forall i q, lottery q ->
  below (marginals q i) (fun=> #|agent|%:R^-1) -> sd (place I i) (marginals p i) (marginals q i).

(* Appendix C.1 *)
Definition renamed (s : {perm agent}) := Instance (place I \o s) (allowed I \o s) (supply I) (pools I).
Definition shortfall p := \sum_i \sum_e mass (fun f => 1 - marginals p i f) (top (place I i) e) ^+ 2.
Definition least_shortfall p := lottery p /\ forall q, lottery q -> shortfall p <= shortfall q.
End Lotteries.

(** Section 2.1. A statement without as_in_paper holds with ties, supplies and pools too. *)

Definition strict_dominance := forall R item place (x y : item -> R), injective place -> sd place x y ->
  (exists e, x e != y e) <-> exists e, mass y (top place e) < mass x (top place e).

Definition maximal_welfare := forall R agent item (I : instance agent item) (p : _ -> R), lottery I p ->
  efficient I p <-> exists2 u, utilities I u & forall q, lottery I q -> welfare u q <= welfare u p.

Definition proposition_1 := forall R agent item (I : instance agent item) (p : _ -> R),
  (forall i, hereditary (allowed I i)) -> lottery I p ->
  envy_free I p <-> forall i v, consistent (place I i) v -> content I p i v.

(** Section 3 *)

Definition rank_polytope := forall R item F (y : item -> R), matroid F ->
  conv F y <-> within (fun X => (rank F X)%:R) y.

Definition proposition_2 := forall R item F (x : item -> R), matroid F -> nonnegative x ->
  polymatroid (capped_rank F x) /\ forall y, conv_below F x y <-> within (capped_rank F x) y.

Definition lemma_1 := forall R item F place (x : item -> R), matroid F -> injective place -> nonnegative x ->
  (exists best, chosen F place x best) /\
  forall best y, chosen F place x best -> conv_below F x y -> sd place best y.

Definition lemma_2 := forall R item F place (x y Fx Fy : item -> R), matroid F -> injective place ->
  below y x -> chosen F place x Fx -> chosen F place y Fy -> sd place Fx Fy.

Definition equation_3 := forall R agent item (I : instance agent item) (x : agent -> item -> R),
  matroids I -> pools I = [::] ->
  (exists2 p, lottery I p & marginals p =2 x) <->
  (forall i, conv (allowed I i) (x i)) /\ forall e, \sum_i x i e <= (supply I e)%:R.

Definition proposition_3 := forall R agent item (I : instance agent item) (p : _ -> R),
  as_in_paper I -> matroids I -> lottery I p ->
  (forall i j y, chosen (allowed I i) (place I i) (marginals p j) y -> sd (place I i) (marginals p i) y) ->
  envy_free I p.

(** Section 4. Nothing here speaks of running times. *)

(* The paper also assumes matroids, which Definition 3 makes unnecessary. *)
Definition lemma_3 := forall R agent item (I : instance agent item) (p : _ -> R),
  as_in_paper I -> #|agent| = 2%N -> lottery I p -> proportional I p -> envy_free I p.

Definition theorem_1 := forall R agent item (I : instance agent item),
  as_in_paper I -> #|agent| = 2%N -> matroids I -> exists p : _ -> R, fair I p /\ proportional I p.

Definition theorem_2 := forall R agent item (I : instance agent item),
  as_in_paper I -> matroids I -> one_ranking I -> exists p : _ -> R, fair I p.

Definition theorem_3 := forall R agent item (I : instance agent item),
  as_in_paper I -> one_family I -> one_ranking I -> exists p : _ -> R, fair I p.

(** Section 6.1: the reductions are correct. That 3DM and PARTITION are hard is not stated. *)

Section Matching.
Variables (n : nat) (triple : finType) (coordinate : triple -> 'I_3 -> 'I_n).
Definition matching (M : {set triple}) :=
  [forall s in M, forall t in M, forall k, (coordinate s k == coordinate t k) ==> (s == t)].
Definition spare : {set triple + 'I_n} := inr @: [set: 'I_n].
Definition from_3dm place := Instance (fun _ : unit => place)
  (fun=> [set inl @: M | M : {set triple} & matching M] :|: powerset spare) (fun=> 1%N) [::].
End Matching.

Definition theorem_6 := forall R n (triple : finType) (coordinate : triple -> 'I_3 -> 'I_n) place,
  (0 < n)%N -> (forall t s, place (inl t) < place (inr s))%N ->
  efficient (from_3dm coordinate place) (certain [ffun=> spare n triple] : _ -> R) <->
  ~ exists2 M, matching coordinate M & #|M| = n.

Definition splits item (a : item -> nat) (X : {set item}) := (\sum_(e in X) a e = \sum_(e in ~: X) a e)%N.
Definition from_partition item (a place : item -> nat) := Instance (fun _ : bool => place)
  (fun=> [set X : {set item} | 2 * (\sum_(e in X) a e) <= \sum_e a e]%N) (fun=> 1%N) [::].

Definition theorem_7 := forall R item (a place : item -> nat), injective place ->
  (exists p : _ -> R, fair (from_partition a place) p) /\
  forall p : _ -> R, fair (from_partition a place) p ->
    ((exists X, splits a X) <-> forall i e, marginals p i e = 2%:R^-1) /\
    ((exists X, splits a X) -> forall A, p A != 0 -> splits a (A true)).

(** Section 6.2 and Appendix C.1 *)

Definition lemma_4 := forall R agent item (I : instance agent item) (p q : _ -> R),
  lottery I p -> lottery I q -> (forall A, p A = 0 -> q A = 0) -> efficient I p -> efficient I q.

Definition theorem_9 := forall R agent item, exists mechanism : instance agent item -> bundles agent item -> R,
  forall I, as_in_paper I -> [/\ lottery I (mechanism I), efficient I (mechanism I)
    & forall s i, marginals (mechanism (renamed I s)) i =1 marginals (mechanism I) (s i)].

(* The paper's own mechanism: every optimum of its convex programme is efficient and ignores names. *)
Definition convex_program := forall R agent item (I : instance agent item) (p : _ -> R),
  as_in_paper I -> least_shortfall I p ->
  efficient I p /\ forall s q i, least_shortfall (renamed I s) q -> marginals q i =1 marginals p (s i).
