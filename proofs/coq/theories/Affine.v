(* Affine functions with whole coefficients. Where finitely many of them nearly have given signs, they can be given
   those signs exactly. This stands in for compactness, which an ordered field lacks. *)
From Fairlot Require Export Farkas.
From mathcomp Require Import ssrint rat.

Section Whole.
Variable R : realFieldType.
Implicit Types a b : R.

Definition whole a := exists z : int, a = z%:~R.

Lemma whole_nat n : whole n%:R.
Proof. by exists n. Qed.
Lemma wholeD a b : whole a -> whole b -> whole (a + b).
Proof. by move=> [y ->] [z ->]; exists (y + z); rewrite rmorphD. Qed.
Lemma wholeN a : whole a -> whole (- a).
Proof. by move=> [z ->]; exists (- z); rewrite rmorphN. Qed.
Lemma wholeM a b : whole a -> whole b -> whole (a * b).
Proof. by move=> [y ->] [z ->]; exists (y * z); rewrite rmorphM. Qed.
Lemma whole_sum (T : finType) (P : pred T) (f : T -> R) : (forall t, whole (f t)) -> whole (\sum_(t | P t) f t).
Proof. by move=> wf; apply: big_ind => //; [apply: (whole_nat 0) | apply: wholeD]. Qed.

Lemma whole_bounded (T : finType) (f : T -> R) : (forall t, whole (f t)) -> exists B : nat, forall t, `|f t| <= B%:R.
Proof.
case/fin_all_exists=> z E; exists (\max_t `|z t|)%N => t.
by rewrite E -intr_norm -abszE -pmulrn ler_nat (leq_bigmax t).
Qed.

(* The number b has every sign that a has within eps. *)
Definition follows eps a b := (a <= eps -> b <= 0) /\ (- eps <= a -> 0 <= b).

Lemma follows_le a b a' b' : follows 0 (a - b) (a' - b') -> (a <= b -> a' <= b') /\ (b <= a -> b' <= a').
Proof. by rewrite /follows oppr0 !subr_le0 !subr_ge0. Qed.
End Whole.

Ltac whole := repeat first
  [ solve [trivial] | exact: whole_nat | exact: (whole_nat _ 0) | exact: (whole_nat _ 1)
  | apply: wholeD | apply: wholeN | apply: wholeM | apply: whole_sum => ? ].

Section Affine.
Variables (R : realFieldType) (V : finType).
Implicit Types (f g : (V -> R) -> R) (x z : V -> R).

Definition affine f := exists (a : V -> int) (c : int), forall x, f x = \sum_v (a v)%:~R * x v + c%:~R.

Lemma eq_affine f g : f =1 g -> affine f -> affine g.
Proof. by move=> E [a [c fE]]; exists a, c => x; rewrite -E. Qed.

Lemma affine_ext f x z : affine f -> x =1 z -> f x = f z.
Proof. by move=> [a [c fE]] E; rewrite !fE; under eq_bigr do rewrite E. Qed.

Lemma affine_const c : whole c -> affine (fun=> c).
Proof. by case=> n ->; exists (fun=> 0), n => x; rewrite big1 ?add0r // => v _; rewrite mul0r. Qed.

Lemma affine_var v : affine (fun x => x v).
Proof. by exists (fun w => Posz (w == v)), 0 => x; rewrite addr0 -[LHS](sum_at v). Qed.

Lemma affineD f g : affine f -> affine g -> affine (fun x => f x + g x).
Proof.
move=> [a [c fE]] [b [d gE]]; exists (fun v => a v + b v), (c + d) => x.
by rewrite fE gE addrACA -big_split rmorphD; congr (_ + _); apply: eq_bigr => v _; rewrite rmorphD mulrDl.
Qed.

Lemma affineMl c f : whole c -> affine f -> affine (fun x => c * f x).
Proof.
move=> [n ->] [a [d fE]]; exists (fun v => n * a v), (n * d) => x.
by rewrite fE mulrDr mulr_sumr rmorphM; congr (_ + _); apply: eq_bigr => v _; rewrite rmorphM mulrA.
Qed.

Lemma affineMr c f : whole c -> affine f -> affine (fun x => f x * c).
Proof. by move=> wc /(affineMl wc); apply: eq_affine => x; rewrite mulrC. Qed.

Lemma affineN f : affine f -> affine (fun x => - f x).
Proof. by move/(affineMl (wholeN (whole_nat R 1))); apply: eq_affine => x; rewrite mulN1r. Qed.

Lemma affine_sum (T : finType) (P : pred T) (f : T -> (V -> R) -> R) :
  (forall t, affine (f t)) -> affine (fun x => \sum_(t | P t) f t x).
Proof.
move=> af; elim: (index_enum T) => [|t s IH].
  by apply: eq_affine (affine_const (whole_nat R 0)) => x; rewrite big_nil.
by case Pt: (P t); [apply: eq_affine (affineD (af t) IH) | apply: eq_affine IH] => x; rewrite big_cons Pt.
Qed.

Lemma affine_mean (T : finType) P (p : T -> R) (y : T -> V -> R) f : affine f -> mixture P p ->
  f (fun v => mean p (y^~ v)) = mean p (fun t => f (y t)).
Proof.
move=> [a [c fE]] mp; rewrite fE; under eq_bigr do rewrite mean_scale.
by rewrite mean_sum -[c%:~R](mean_const _ mp) -big_split; apply: eq_bigr => t _; rewrite fE mulrDr.
Qed.

Lemma affine_bounded (K : finType) (f : K -> (V -> R) -> R) : (forall k, affine (f k)) ->
  exists B : nat, forall k x, (forall v, 0 <= x v <= 1) -> `|f k x| <= B%:R.
Proof.
case/fin_all_exists=> a /fin_all_exists[c fE]; exists (\max_k (\sum_v `|a k v| + `|c k|))%N => k x unit.
have norm (n : int) : `|n%:~R| = `|n|%N%:R :> R by rewrite -intr_norm -abszE.
apply: (@le_trans _ _ (\sum_v `|a k v| + `|c k|)%N%:R); last by rewrite ler_nat (leq_bigmax k).
rewrite fE natrD natr_sum (le_trans (ler_norm_add _ _)) // norm ler_add2r (le_trans (ler_norm_sum _ _ _)) //.
by apply: ler_sum => v _; have /andP[x0 x1] := unit v; rewrite normrM norm ger0_norm // ler_pimulr ?ler0n.
Qed.

(* By Farkas' lemma over the rationals, a system without a solution misses by a rational gap. *)
Lemma solvable_or_gap (K : finType) (f : K -> (V -> R) -> R) : (forall k, affine (f k)) ->
  exists N : nat, forall eps x, 0 <= eps -> N%:R * eps < 1 -> (forall k, f k x <= eps) ->
    exists z, forall k, f k z <= 0.
Proof.
case/fin_all_exists=> a /fin_all_exists[c fE].
case: (farkas (fun k v => (a k v)%:~R : rat) (fun k => - (c k)%:~R)) => [[z solved]|[y [y0 balanced]]].
  exists 0%N => _ _ _ _ _; exists (fun v => ratr (z v)) => k; have := solved k.
  rewrite -(ler_rat R) rmorphN rmorph_sum /= ratr_int -subr_le0 opprK fE.
  by under eq_bigr do rewrite rmorphM /= ratr_int.
under eq_bigr do rewrite mulrN.
rewrite sumrN oppr_lt0; set gap := \sum_k _ => gap0; pose ratio := (\sum_k y k) / gap.
have large : \sum_k y k <= `|numq ratio|%N%:R * gap.
  rewrite -ler_pdivr_mulr // -/ratio pmulrn abszE intr_norm numqE normrM (le_trans (ler_norm _)) //.
  by rewrite ler_pemulr // -intr_norm normr_denq ler1z -gtz0_ge1 denq_gt0.
exists `|numq ratio|%N => eps x eps0 small near.
have total : \sum_k ratr (y k) * f k x = ratr gap.
  under eq_bigr do rewrite fE mulrDr mulr_sumr.
  rewrite big_split /= exchange_big big1 ?add0r => [|v _].
    by rewrite rmorph_sum; apply: eq_bigr => k _; rewrite rmorphM /= ratr_int.
  transitivity (ratr (\sum_k y k * (a k v)%:~R) * x v); last by rewrite balanced rmorph0 mul0r.
  by rewrite rmorph_sum mulr_suml; apply: eq_bigr => k _; rewrite rmorphM /= ratr_int mulrA.
have : ratr gap <= ratr (\sum_k y k) * eps :> R.
  by rewrite -total rmorph_sum mulr_suml ler_sum // => k _; rewrite ler_wpmul2l ?ler0q.
move: large; rewrite -(ler_rat R) rmorphM /= ratr_nat => /(ler_wpmul2r eps0) le /le_trans/(_ le).
by rewrite mulrAC ler_pmull ?ltr0q // leNgt small.
Qed.

Theorem snap (K : finType) (f : K -> (V -> R) -> R) : (forall k, affine (f k)) ->
  exists N : nat, forall x, exists z, forall k, follows N.+1%:R^-1 (f k x) (f k z).
Proof.
move=> af; pose signed (k : K * bool) x := if k.2 then f k.1 x else - f k.1 x.
pose system (S : {set K * bool}) k x := (k \in S)%:R * signed k x.
have /fin_all_exists[N solvable] S := @solvable_or_gap _ (system S)
  (fun k => affineMl (whole_nat R _) (if k.2 as b return affine (fun x => if b then f k.1 x else - f k.1 x)
    then af k.1 else affineN (af k.1))).
exists (\max_S N S)%N => x; set eps := _^-1; pose S := [set k | signed k x <= eps].
have eps0 : 0 <= eps by rewrite invr_ge0 ler0n.
have [|k|z solved] := solvable S eps x eps0.
- by rewrite ltr_pdivr_mulr ?ltr0Sn // mul1r ltr_nat ltnS (leq_bigmax S).
- by rewrite /system inE; case: (boolP (signed k x <= eps)); rewrite ?mul1r ?mul0r.
exists z => k; split=> near; [have := solved (k, true) | have := solved (k, false)];
  by rewrite /system inE /signed /= ?(ler_oppl (f k x)) near mul1r ?oppr_le0.
Qed.
End Affine.

Lemma affine_rename (R : realFieldType) (V W : finType) (h : V -> W) (f : (V -> R) -> R) :
  affine f -> affine (fun x : W -> R => f (fun v => x (h v))).
Proof.
case=> a [c fE]; apply: eq_affine (fun x => esym (fE _)) _; apply: affineD; last by apply: affine_const; exists c.
by apply: affine_sum => v; apply: affineMl (affine_var _ _); exists (a v).
Qed.

(* Proves that an expression built from sums, whole numbers and variables is affine. *)
Ltac affine := repeat lazymatch goal with
  | |- affine (fun _ => ?c) => apply: affine_const; whole
  | |- affine (fun x => _ + _) => apply: affineD
  | |- affine (fun x => - _) => apply: affineN
  | |- affine (fun x => _ * _) => first [apply: affineMl | apply: affineMr]; first whole
  | |- affine (fun x => \sum_(t | _) _) => apply: affine_sum => ?
  | |- affine (fun x => x _) => exact: affine_var
  end.
