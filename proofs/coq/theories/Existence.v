(* Three claims of existence, in the terms of Paper.v and Planning.v. This file proves nothing: statement s is proved
   elsewhere as s_holds. An item that an agent does not list is in none of her allowed bundles. *)
From Fairlot Require Export Planning.
Implicit Types (R : realFieldType) (agent item : finType).

(** The conjecture that ends section 6.2 of the paper *)

Definition conjecture := forall R agent item (I : instance agent item),
  as_in_paper I -> #|agent| = 2%N -> one_family I -> exists p : _ -> R, fair I p.

(** Two kinds of agent, with any ties, supplies and pools *)

(* Agents of one kind have the same ranking and the same allowed bundles. Either kind may be empty. *)
Definition two_kinds agent item (I : instance agent item) (kind : agent -> bool) :=
  forall i j, kind i = kind j -> place I i =1 place I j /\ allowed I i = allowed I j.

(* One allowed part of X is as large as any in all of i's top sets at once. *)
Definition has_best_part agent item (I : instance agent item) i (X : {set item}) :=
  exists Y : {set item}, [/\ Y \subset X, Y \in allowed I i
    & forall e, #|Y :&: top (place I i) e| = rank (allowed I i) (X :&: top (place I i) e)].

Definition two_rankings := forall R agent item (I : instance agent item) kind,
  (forall i, hereditary (allowed I i)) -> two_kinds I kind ->
  (forall i j X, kind i != kind j -> X \in allowed I j -> has_best_part I i X) -> exists p : _ -> R, fair I p.

(* Its two cases. In the first, everyone has the constraint F, but may list only some items. *)
Definition two_rankings_one_constraint := forall R agent item (I : instance agent item) kind F,
  hereditary F -> (forall i, exists listed, allowed I i = F :&: powerset listed) -> two_kinds I kind ->
  exists p : _ -> R, fair I p.

Definition two_rankings_matroids := forall R agent item (I : instance agent item) kind,
  matroids I -> two_kinds I kind -> exists p : _ -> R, fair I p.

(** Planned eating *)

Definition has_quota agent item (I : instance agent item) i := exists listed k, allowed I i = quota listed k.

(* The horizon K is any whole number that no allowed bundle exceeds. Clearing does not look at pools. *)
Definition clearing_times := forall R agent item (I : instance agent item) (K : nat),
  (forall i, has_quota I i \/ hereditary (allowed I i) /\ injective (place I i)) ->
  (forall i X, X \in allowed I i -> #|X| <= K)%N -> exists b x, clearing I (K%:R : R) b x.

Definition fair_under_quotas := forall R agent item (I : instance agent item),
  pools I = [::] -> (forall i, has_quota I i) -> exists p : _ -> R, fair I p.

(** Section 2.1 of the paper, which cites Cole and Tao for it. Here it holds with ties, supplies and pools too. *)

Definition efficient_possible_envy_free := forall R agent item (I : instance agent item),
  (forall i, hereditary (allowed I i)) -> exists p : _ -> R, [/\ lottery I p, efficient I p & possible_envy_free I p].
