(* Greedy choice under nested caps, as an upper bound. A list offers an amount of each item, best first. Each cap in
   turn, from the innermost, cuts off what exceeds it. No way of obeying the caps gets more of any prefix. *)
From Fairlot Require Export Tables.

Lemma pairwise_take T (r : rel T) s t : pairwise r s -> pairwise r (take t s).
Proof. by rewrite -{1}(cat_take_drop t s) pairwise_cat => /and3P[]. Qed.

Lemma In_take T (x : T) s t : In x (take t s) -> In x s.
Proof. by rewrite -{2}(cat_take_drop t s) => ?; apply: List.in_or_app; left. Qed.

(* Summation by parts: who has no less of any prefix has no less weight, if the weights fall. *)
Lemma prefixes_weighted T (w less more : T -> Z) s :
  sorted (fun x y => w y <=? w x) s -> (forall x, In x s -> 0 <= w x) ->
  (forall t, sum less (take t s) <= sum more (take t s)) ->
  sum (fun x => w x * less x) s <= sum (fun x => w x * more x) s.
Proof.
case: s => // x0 s falling w0 ahead.
suff: forall s x lead, path (fun x y => w y <=? w x) x s -> (forall y, In y (x :: s) -> 0 <= w y) ->
    (forall t, sum less (take t s) <= lead + sum more (take t s)) ->
    sum (fun x => w x * less x) s <= w x * lead + sum (fun x => w x * more x) s.
  by move/(_ s x0 (more x0 - less x0) falling w0) => le; apply: le_via (Z.add_le_mono _ _ _ _ (Z.le_refl _) (le _)) _;
    [move=> t; have /= := ahead t.+1 | rewrite /=]; lia.
elim=> {x0 s falling w0 ahead} [|y s IH] x lead /=; first by move=> _ /(_ x (or_introl erefl)) ? /(_ 0%nat); nia.
case/andP=> le falling w0 ahead; have /= lead0 := ahead 0%nat.
suff: sum (fun x => w x * less x) s <= w y * (lead + more y - less y) + sum (fun x => w x * more x) s by nia.
by apply: IH => // [z zs|t]; [apply: w0; right | have /= := ahead t.+1; lia].
Qed.

Section Trimming.
Variable m : nat.
Notation item := 'I_m.

(* `members` lists the items of `scope`, to compare two caps quickly. *)
Record cap := Capped { scope : item -> bool; members : seq item; most : Z }.
Definition cap_on (scope : item -> bool) (items : seq item) most := Capped scope (filter scope items) most.
Definition well_made c := 0 <= most c /\ forall e, scope c e -> e \in members c.

Definition nests_in (S : item -> bool) (items : seq item) := all S items || all (fun e => ~~ S e) items.
Definition encloses outer inner := nests_in (scope outer) (members inner).

(* A chain lists caps from the outermost, each enclosing or avoiding the later ones. One that crosses is left out. *)
Fixpoint insert c chain :=
  if chain isn't first :: rest then [:: c] else
  if all (encloses c) chain then c :: chain else if encloses first c then first :: insert c rest else chain.

Lemma all_insert (P : pred cap) c chain : P c -> all P chain -> all P (insert c chain).
Proof.
move=> Pc; elim: chain => [|first rest IH]; first by rewrite /= Pc.
by cbn [insert]; case: ifP => _; [rewrite /= Pc | case: ifP => //= _ /andP[-> /IH]].
Qed.

Lemma In_insert c chain x : In x (insert c chain) -> x = c \/ In x chain.
Proof.
elim: chain => [|first rest IH]; first by case; auto.
by cbn [insert]; case: ifP => _; [case; auto | case: ifP => _; [case=> [|/IH[]] /=|]; auto].
Qed.

Lemma insert_nested c chain : pairwise encloses chain -> pairwise encloses (insert c chain).
Proof.
elim: chain => // first rest IH; cbn [insert]; case: ifP => [inside|_]; first by rewrite (pairwise_cons _ c) inside.
by case: ifP => //= inside /andP[/(all_insert inside)-> /IH].
Qed.

(* An offer is an item, a key by which offers are sorted, and an amount. *)
Variable K : Type.
Notation offer := (item * K * Z)%type.
Implicit Types (L : seq offer) (S : item -> bool).

Fixpoint trim S room L := if L isn't (x, a) :: rest then [::] else
  if S x.1 then let b := Z.min a room in (x, b) :: trim S (room - b) rest else (x, a) :: trim S room rest.
Definition trims unit chain L := foldr (fun c => trim (scope c) (unit * most c)) L chain.

Lemma trims_keys unit chain L : unzip1 (trims unit chain L) = unzip1 L.
Proof.
elim: chain => //= c chain <-; elim: (trims _ _ _) (unit * _) => //= -[x a] s IH room.
by case: ifP => _ /=; rewrite IH.
Qed.

Lemma take_trims unit chain L t : take t (trims unit chain L) = trims unit chain (take t L).
Proof.
elim: chain => //= c chain <-; elim: (trims _ _ _) (unit * _) t => [|[x a] s IH] room [|t] //=; case: ifP => //= _.
all: by rewrite IH.
Qed.

Let part S L := sum (fun o => only (S o.1.1) o.2) L.
Let positive L := all (fun o => 0 <=? o.2) L.

Let trim_positive S room L : 0 <= room -> positive L -> positive (trim S room L).
Proof. by elim: L room => //= -[x a] L IH room ? /andP[/= ? /IH ok]; case: ifP => _ /=; rewrite ok; lia. Qed.

Let trim_inside S room L : 0 <= room -> positive L -> part S (trim S room L) = Z.min room (part S L).
Proof.
rewrite /part; elim: L room => [|[x a] L IH] room /= r0; first lia.
case/andP=> a0 pos; have : 0 <= sum (fun o => only (S o.1.1) o.2) L.
  by apply: sum_ge0 => o /(all_In _ _ pos); case: (S _) => /=; lia.
by case E: (S x.1); rewrite /= E IH //=; lia.
Qed.

Let trim_outside S S' room L : (forall e, S' e -> ~~ S e) -> part S' (trim S room L) = part S' L.
Proof.
rewrite /part => apart; elim: L room => //= -[x a] L IH room; case E: (S x.1); rewrite /= IH //.
by rewrite (contraTF (apart _) E).
Qed.

Lemma trims_bound unit chain L (z : item -> Z) : 0 <= unit -> pairwise encloses chain ->
  (forall c, In c chain -> well_made c /\ sum (fun o => only (scope c o.1.1) (z o.1.1)) L <= unit * most c) ->
  (forall o, In o L -> 0 <= z o.1.1 <= o.2) ->
  sum (fun o => z o.1.1) L <= sum snd (trims unit chain L).
Proof.
move=> unit0 nested obeyed within.
suff [_ /(_ xpredT)] : positive (trims unit chain L) /\ forall S, all (fun c => nests_in S (members c)) chain ->
    sum (fun o => only (S o.1.1) (z o.1.1)) L <= part S (trims unit chain L).
  by apply; apply/all_In => c _; rewrite /nests_in all_predT.
elim: chain nested obeyed => [_ _|c chain IH /= /andP[outer nested] obeyed].
  split=> [|S _]; first by apply/all_In => o /within; lia.
  by apply: sum_le => o /within; case: (S _) => /=; lia.
have [pos {}IH] := IH nested (fun d dc => obeyed d (or_intror dc)).
have [[most0 listed] fits] := obeyed c (or_introl erefl); have room0 : 0 <= unit * most c by lia.
split=> [|S /andP[/orP[]/allP side compatible]]; first exact: trim_positive.
  2: by rewrite trim_outside ?IH //; [apply: IH | move=> e; apply: contraL => /listed/side].
pose rest e := S e && ~~ scope c e.
have split f (s : seq offer) : sum (fun o => only (S o.1.1) (f o)) s =
    sum (fun o => only (scope c o.1.1) (f o)) s + sum (fun o => only (rest o.1.1) (f o)) s.
  rewrite -sum_add; apply: sum_eq => o _; rewrite /rest.
  by case: (boolP (scope c _)) => [/listed/side->|]; rewrite ?andbT /=; lia.
rewrite /part !split -!/(part _ _) trim_inside // trim_outside => [|e /andP[]//].
apply: Z.add_le_mono; first exact/Z.min_glb/IH.
apply/IH/all_In => d dc; move: (all_In _ _ outer d dc) (all_In _ _ compatible d dc).
rewrite /rest => /orP[]/allP a /orP[]/allP b; apply/orP; [right | right | left | right]; apply/allP => e ed.
all: by have := a e ed; have := b e ed; case: (S e); case: (scope c e).
Qed.

(* The form in which the bounds on welfare and on envy use it: any weights that fall along the list. *)
Lemma trims_weighted unit chain L (z : item -> Z) (w : K -> Z) : 0 <= unit -> pairwise encloses chain ->
  (forall c, In c chain -> well_made c /\ sum (fun e => only (scope c e) (z e)) (every m) <= unit * most c) ->
  (forall e, 0 <= z e) -> (forall o, In o L -> z o.1.1 <= o.2 /\ 0 <= w o.1.2) ->
  uniq (unzip1 (unzip1 L)) -> sorted (fun x y => w y.2 <=? w x.2) (unzip1 L) ->
  sum (fun o => w o.1.2 * z o.1.1) L <= sum (fun o => w o.1.2 * o.2) (trims unit chain L).
Proof.
move=> unit0 nested obeyed z0 within once falling.
have same f s : sum (fun o => f o.1) (trims unit chain s) = sum (fun o => f o.1) s.
  by rewrite -!(sum_map f fst) -/(unzip1 _) trims_keys.
rewrite -(same (fun x => w x.2 * z x.1)); apply: (@prefixes_weighted _ (fun o => w o.1.2)) => [|o|t].
- by move: falling; rewrite -(trims_keys unit chain) sorted_map.
- by move/(List.in_map fst); rewrite -[List.map _ _]/(unzip1 _) trims_keys => /List.in_map_iff[? [<- inL]];
    case: (within _ inL).
rewrite take_trims (same (fun x => z x.1)); apply: trims_bound => // [c inc|o inL];
  last by case: (within _ (In_take inL)).
have [made fits] := obeyed c inc.
split=> //; apply: le_via fits; rewrite -(sum_map (fun e => only (scope c e) (z e)) (fun o : offer => o.1.1)) sum_every.
  by apply: sum_le => e _; have := z0 e; case: (_ \in _); case: (scope c e) => /=; lia.
by rewrite map_take take_uniq // map_comp.
Qed.
End Trimming.
