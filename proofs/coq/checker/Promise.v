(* What the proved checker promises. With the definitions in Paper.v, this is all the Coq that an auditor must read.
   This file proves nothing: Checker.v supplies `proved_checker`, which is stated at the end.

   The n agents and the m items are numbered in the order of the certificate. Z, N and positive are binary numbers. *)
From Coq Require Export BinNums.
From Fairlot Require Export Paper.
From mathcomp Require Export ssrint rat matrix vector ssrZ.

Record fraction := Fraction { numerator : Z; denominator : positive }.
Definition whole {R : realFieldType} (z : Z) : R := (int_of_Z z)%:~R.
Definition exactly {R : realFieldType} q : R := whole (numerator q) / whole (Zpos (denominator q)).

Inductive property := Feasible | SdEfficient | SdEnvyFree | NoWorseOff | NoJustifiedEnvy | NoneExists.

Section Certificate.
Context {n m : nat}.
Notation agent := 'I_n.
Notation item := 'I_m.
Implicit Types (i j : agent) (e f : item) (X Y : {set item}) (A : bundles agent item).

(** What the driver reads from a certificate, apart from the evidence *)

Inductive constraint :=
| Cap (scope : item -> bool) (most : N)
| Budget (cost : item -> fraction) (most : fraction)
| Conflicts (paired : item -> item -> bool)
| Sets (maximal : seq (item -> bool))
| Graphic (vertices : nat) (edge : item -> option ('I_vertices * 'I_vertices))
| Linear (dimension : nat) (vector : item -> option ('I_dimension -> fraction)).

Record certificate := Certificate {
  seats : item -> N;
  pool_list : seq ((item -> bool) * N);
  floor_list : seq ((item -> bool) * N);
  shared_constraints : seq constraint;
  ranking : agent -> seq (seq item);                      (* her ties, best first *)
  own_constraints : agent -> seq constraint;
  minimum : agent -> N;
  priority : agent -> Z;
  entries : seq (fraction * seq (agent * seq item));      (* a probability, and the bundles that change *)
  baseline : agent -> item -> fraction }.

(** The instance *)

Definition degree (V : eqType) (edge : item -> option (V * V)) Y (v : V) :=
  (\sum_(e in Y) if edge e is Some (a, b) then (a == v) + (b == v) else 0)%N.

Definition respects X (rule : constraint) : bool := match rule with
  | Cap scope most => (#|[set e in X | scope e]| <= most)%N
  | Budget cost most => \sum_(e in X) exactly (cost e) <= exactly most :> rat
  | Conflicts paired => [forall e in X, forall f in X, ~~ paired e f]
  | Sets maximal => (X == set0) || has (fun listed => [forall e in X, listed e]) maximal
  | Graphic _ edge =>                                     (* no cycle: every part that has an edge has a leaf *)
      [forall Y in powerset X, [exists v, degree edge Y v != 0%N] ==> [exists v, degree edge Y v == 1%N]]
  | Linear _ vector => free [seq \row_k (exactly (v k) : rat) | v <- pmap vector (enum X)]
  end.

Variables (R : realFieldType) (c : certificate).
Implicit Types p q : bundles agent item -> R.

Definition lists i e := has (fun tie => e \in tie) (ranking c i).
Definition constraints i := own_constraints c i ++ shared_constraints c.

(* The items that she does not list share her last place. She never gets one, so that top set adds no condition. *)
Definition instance_of : instance _ _ := Instance
  (fun i e => find (fun tie => e \in tie) (ranking c i))
  (fun i => [set X : {set item} | [forall e in X, lists i e] && all (respects X) (constraints i)])
  (fun e => seats c e)
  [seq ([set e | pool.1 e], nat_of_bin pool.2) | pool <- pool_list c].
Notation I := instance_of.

(** Floors, minimums and priorities. Without them these are `assignment`, `efficient` and `envy_free` of Paper.v. *)

Definition admissible A := [&& assignment I A, [forall i, minimum c i <= #|A i|]%N
  & all (fun floor : _ * N => floor.2 <= \sum_i #|[set e in A i | floor.1 e]|)%N (floor_list c)].
Definition feasible p := mixture admissible p.

Definition not_above j i := BinInt.Z.leb (priority c j) (priority c i).

(* Agent j gains, and no one of her priority or higher loses. *)
Definition improves q p := exists j,
  (exists e, own I p j e < own I q j e) /\ forall i e, not_above j i -> own I p i e <= own I q i e.
Definition sd_efficient p := forall q, feasible q -> ~ improves q p.

Definition envies p i j e := not_above j i /\ own I p i e < coveted I p i j e.
Definition sd_envy_free p := forall i j e, ~ envies p i j e.

(** The two promises *)

Definition no_worse_off p := forall i e,
  \sum_(f in top (place I i) e | lists i f) exactly (baseline c i f) <= own I p i e.

Definition only_quotas := forall i,
  all (fun rule => if rule is Cap scope _ then [forall e, lists i e ==> scope e] else false) (constraints i).
Definition expects p i := \sum_e marginals p i e.
Definition below_quota p i :=
  all (fun rule => if rule is Cap _ most then expects p i < (most : nat)%:R else true) (constraints i).
Definition floors_exceeded p e := all (fun floor : _ * N =>
  floor.1 e ==> ((floor.2 : nat)%:R < \sum_(f | floor.1 f) \sum_i marginals p i f)) (floor_list c).

(* Agent j could give i more of her top set of e: by a swap, or by a gift for which i has room. *)
Definition could_make_way p i j e :=
  let worse f := (f \notin top (place I i) e) && (0 < marginals p i f) in
  [exists f, [&& worse f, lists j f & marginals p j f < 1]] ||
  ((minimum c j : nat)%:R < expects p j) && (below_quota p i || [exists f, worse f && floors_exceeded p f]).
Definition no_justified_envy p := only_quotas /\ forall i j e, envies p i j e -> ~~ could_make_way p i j e.

(** The lottery *)

Definition change A (new : agent * seq item) := [ffun i => if i == new.1 then [set e in new.2] else A i].
Definition nothing : bundles agent item := [ffun=> set0].
Definition outcome k := foldl change nothing (flatten (unzip2 (take k.+1 (entries c)))).
Definition probability k : R := nth 0 [seq exactly entry.1 | entry <- entries c] k.
Definition lottery_of A := \sum_(0 <= k < size (entries c) | outcome k == A) probability k.

Definition holds (claim : property) : Prop := match claim with
  | Feasible => feasible lottery_of
  | SdEfficient => feasible lottery_of /\ sd_efficient lottery_of
  | SdEnvyFree => feasible lottery_of /\ sd_envy_free lottery_of
  | NoWorseOff => feasible lottery_of /\ no_worse_off lottery_of
  | NoJustifiedEnvy => feasible lottery_of /\ no_justified_envy lottery_of
  | NoneExists => ~ exists p, [/\ feasible p, sd_efficient p & sd_envy_free p]
  end.

(* A draw maps each ticket to the number of an entry and to everyone's bundle. The bundles are that entry's, and
   each entry has exactly its share of the tickets 0, 1, ..., tickets - 1. *)
Definition fair_draw (tickets : Z) (draw : Z -> nat * (agent -> seq item)) :=
  exists2 D : nat, (0 < D)%N /\ tickets = Z_of_int D &
  (forall t i, [set e in (draw t).2 i] = outcome (draw t).1 i) /\
  forall k, #|[set t : 'I_D | (draw (Z_of_int t)).1 == k]|%:R / D%:R = probability k.
End Certificate.
Arguments constraint : clear implicits.
Arguments certificate : clear implicits.

(** The theorem. The evidence is arbitrary, so whatever finds or reads it need not be right. *)

Record program := Program {
  evidence_type : nat -> nat -> Type;
  accepts : forall n m, certificate n m -> evidence_type n m -> property -> bool;
  number_of_tickets : forall n m, certificate n m -> Z;
  result_of_ticket : forall n m, certificate n m -> Z -> nat * ('I_n -> seq 'I_m) }.

Definition sound (P : program) := forall (R : realFieldType) n m (c : certificate n m) (given : evidence_type P n m),
  (forall claim, accepts c given claim -> holds R c claim) /\
  (accepts c given Feasible -> fair_draw R c (number_of_tickets P c) (result_of_ticket P c)).

(* A program with a proof that it is sound. Extract.v has Coq confirm that it extracts this very program. *)
Definition proved_checker := {P : program | sound P}.
