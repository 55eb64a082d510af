(* Three claims of existence, in the terms of Paper.v and Planning.v, and with `nested` from Limits.v. This file
   proves nothing: statement s is proved elsewhere as s_holds. An item that an agent does not list is in none of her
   allowed bundles. *)
From Fairlot Require Export Planning Limits.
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

Definition can_plan agent item (I : instance agent item) (K : nat) := forall i,
  (has_quota I i \/ hereditary (allowed I i) /\ injective (place I i)) /\ forall X, X \in allowed I i -> (#|X| <= K)%N.

(* If each agent has a quota or no ties, and no allowed bundle exceeds the horizon K, then some times clear. *)
Definition clearing_times := forall R agent item (I : instance agent item) K,
  can_plan I K -> exists b x, clearing I (K%:R : R) b x.

(* `clearing` does not look at pools. With them, an item closes early only if its supply or one of its pools sells out,
   and all of that pool has closed by then. A resource is a set of items and the most to hand out of it. *)
Definition resources agent item (I : instance agent item) := [seq ([set e], supply I e) | e : item] ++ pools I.

Definition clearing_pools R agent item (I : instance agent item) (K : R) (b : item -> R) (x : agent -> item -> R) := [/\
  forall i X, X \in allowed I i -> #|X|%:R <= K,
  forall e, 0 <= b e <= K,
  forall i, plan b (allowed I i) (place I i) (x i),
  forall c, c \in resources I -> \sum_i mass (x i) c.1 <= c.2%:R &
  forall e, b e < K -> exists2 c, c \in resources I &
    [/\ e \in c.1, c.1 \subset closed_by b (b e) & \sum_i mass (x i) c.1 = c.2%:R]].

Definition clearing_times_pools := forall R agent item (I : instance agent item) K,
  can_plan I K -> exists b x, clearing_pools I (K%:R : R) b x.

Definition theorem_a_pools := forall R agent item (I : instance agent item) (K : R) b x,
  nested (pools I) -> (forall i, has_quota I i) -> clearing_pools I K b x ->
  (exists2 p, lottery I p & marginals p =2 x) /\ forall p, lottery I p -> marginals p =2 x -> fair I p.

Definition fair_under_quotas := forall R agent item (I : instance agent item),
  nested (pools I) -> (forall i, has_quota I i) -> exists p : _ -> R, fair I p.

(** Section 2.1 of the paper, which cites Cole and Tao for it. Here it holds with ties, supplies and pools too. *)

Definition efficient_possible_envy_free := forall R agent item (I : instance agent item),
  (forall i, hereditary (allowed I i)) -> exists p : _ -> R, [/\ lottery I p, efficient I p & possible_envy_free I p].
