(* The definitions and statements of planned eating, for given closing times. This file proves nothing.
   Existence.v says that clearing times exist. An item that an agent does not list is in none of her allowed
   bundles. *)
From Fairlot Require Export Paper.
Implicit Types (R : realFieldType) (agent item : finType).

Section Plans.
Context {R : realFieldType} {item : finType} (b : item -> R) (F : {set {set item}}) (place : item -> nat).
Implicit Types x z : item -> R.

Definition closed_by t := [set e | b e <= t].
Definition fits x := conv F x /\ forall t, 0 <= t -> mass x (closed_by t) <= t.
(* She turns to e before f. Within a tie she takes later-closing items first. *)
Definition sooner e f := (place e < place f)%N || (place e == place f) && (b f < b e).
(* She has as much of each item as fits beside those that do not come after it. Items that tie and close together
   may be split in any such way, so a mixture of plans is covered. *)
Definition plan x := fits x /\
  forall e z, fits z -> (forall f, f != e -> ~~ sooner e f -> z f = x f) -> z e <= x e.
End Plans.

Definition clearing R agent item (I : instance agent item) (K : R) (b : item -> R) (x : agent -> item -> R) := [/\
  forall i X, X \in allowed I i -> #|X|%:R <= K,
  forall e, 0 <= b e <= K,
  forall i, plan b (allowed I i) (place I i) (x i),
  forall e, \sum_i x i e <= (supply I e)%:R &
  forall e, b e < K -> \sum_i x i e = (supply I e)%:R].

Definition quota item (listed : {set item}) k := [set X : {set item} | X \subset listed & #|X| <= k]%N.

Definition theorem_a := forall R agent item (I : instance agent item) (K : R) b x,
  pools I = [::] -> (forall i, exists listed k, allowed I i = quota listed k) -> clearing I K b x ->
  (exists2 p, lottery I p & marginals p =2 x) /\ forall p, lottery I p -> marginals p =2 x -> fair I p.

Definition theorem_b := forall R agent item (I : instance agent item) (K : R) b x,
  pools I = [::] -> (forall i, hereditary (allowed I i)) -> (forall i, injective (place I i)) -> clearing I K b x -> [/\
  forall y, (forall i, conv (allowed I i) (y i)) -> (forall e, \sum_i y i e <= (supply I e)%:R) ->
    (forall i, sd (place I i) (y i) (x i)) -> y =2 x,
  forall p, lottery I p -> marginals p =2 x -> efficient I p /\ possible_envy_free I p &
  matroids I -> exists2 p, lottery I p & marginals p =2 x].
