(* The refutation tree, over any polytope whose points are lotteries and which holds every fair lottery. *)
From Fairlot Require Import Lotteries.
From Fairlot Require Export Prepared.
From mathcomp Require Import ring.
Import Order.TTheory.
Local Open Scope Z_scope.

(* A linear form lists variables with their coefficients. A wall says that a form is at most a number. *)
Notation form := (seq (nat * Z)).
Notation wall := (form * Z)%type.

Definition scaled a (f : form) := [seq (t.1, a * t.2) | t <- f].
Definition coefficients (f : form) := foldl (fun total t => put total t.1 (get total t.1 + t.2)) (Constant 0) f.
Definition at_point (f : form) (x : table Z) := sum (fun t => t.2 * get x t.1) f.
Definition not_negative (variables : nat) : seq wall := [seq ([:: (v, -1)], 0) | v <- iota 0 variables].
Definition has_number (s : seq nat) k := has (eqn k) s.

Section Refutation.
Variables (n m : nat) (c : certificate n m).
Notation agent := 'I_n.
Notation item := 'I_m.

(* `walls` starts with `not_negative variables`, and a wall goes by its position. A lead is her own count minus what
   she could keep of the other's bundle, where that is linear. *)
Record polytope := Polytope {
  variables : nat;
  walls : seq wall;
  always_tight : seq nat;
  count_form : agent -> item -> form;
  lead_form : agent -> agent -> item -> option form }.

(* A node of the certificate, with its cases, becomes a row of `Cases` that ends in its `Trade`. *)
Inductive refutation :=
| Cases (w : nat) (if_tight if_slack : refutation)
| Trade (direction : form)
| Farkas (envy : seq (agent * agent * item * Z)) (multipliers : seq (nat * Z)).

Variable P : polytope.

Definition improving (d : table Z) :=
  let changes := [seq (i, [seq at_point (count_form P i e) d | e <- every m]) | i <- every n] in
  let losers := [seq x.1 | x <- changes & has (fun a => a <? 0) x.2] in
  has (fun x => has (Z.ltb 0) x.2 && ~~ has (not_above c x.1) losers) changes.

Definition trade_is_free (slack : seq nat) direction := let d := coefficients direction in
  improving d && all (fun x => (at_point x.2.1 d <=? 0) ||
    has_number slack x.1) (zip (iota 0 (size (walls P))) (walls P)).

Definition contradicts (wall_at : table wall) tight slack envy (given : seq (nat * Z)) :=
  let leads := [seq (lead_form P x.1.1.1 x.1.1.2 x.1.2, x.2) | x : agent * agent * item * Z <- envy] in
  let combined used := flatten [seq scaled x.2 (odflt [::] x.1) | x <- leads]
    ++ flatten [seq scaled (- y.2) (get wall_at y.1).1 | y <- used] in
  (* The certificate leaves out the multipliers of the variables' own walls: they cancel what remains. *)
  let rest := coefficients (combined given) in
  let used := given ++ [seq (v, - get rest v) | v <- iota 0 (variables P) & ~~ (get rest v =? 0)] in
  let total := combined used in let left := coefficients total in
  let most := sum (fun y => y.2 * (get wall_at y.1).2) used in
  [&& all (fun x => (0 <=? x.2) && not_above c x.1.1.2 x.1.1.1) envy, all (fun x => isSome x.1) leads,
      all (fun y => (0 <=? y.2) || has_number tight y.1) used, all (fun t => get left t.1 =? 0) total &
      (most <? 0) || (most =? 0) && has (fun y => (0 <? y.2) && has_number slack y.1) used].

Fixpoint refutes_under wall_at tight slack tree := match tree with
  | Cases w if_tight if_slack =>
      refutes_under wall_at (w :: tight) slack if_tight && refutes_under wall_at tight (w :: slack) if_slack
  | Trade direction => trade_is_free slack direction
  | Farkas envy multipliers => contradicts wall_at tight slack envy multipliers
  end.
Definition refutes tree := refutes_under (positions ([::], 0) (walls P)) (always_tight P) [::] tree.

Local Open Scope ring_scope.
Variable R : realFieldType.
Implicit Types (x z : nat -> R) (f : form).
Notation I := (instance_of c).

Definition evaluate f x := \sum_(t <- f) whole t.2 * x t.1.
Definition room (w : wall) x := whole w.2 - evaluate w.1 x.
Definition is_point x := forall w, w \in walls P -> 0 <= room w x.
Let wall_number k := nth ([::], Z0) (walls P) k.

Lemma evaluate_cat f g x : evaluate (f ++ g) x = evaluate f x + evaluate g x. Proof. exact: big_cat. Qed.

Lemma evaluate_scaled a f x : evaluate (scaled a f) x = whole a * evaluate f x.
Proof. by rewrite /evaluate big_map mulr_sumr; apply: eq_bigr => t _; rewrite wholeM mulrA. Qed.

Lemma evaluate_flatten T (f : T -> form) s x : evaluate (flatten (map f s)) x = \sum_(y <- s) evaluate (f y) x.
Proof. by rewrite /evaluate big_flatten big_map. Qed.

Lemma evaluate_zero f x : all (fun t => Z.eqb (get (coefficients f) t.1) 0) f -> evaluate f x = 0.
Proof.
have E v : whole (get (coefficients f) v) = \sum_(t <- f | t.1 == v) whole t.2 :> R.
  elim/last_ind: f => [|f t IH]; first by rewrite big_nil.
  rewrite /coefficients -cats1 foldl_cat big_cat big_cons big_nil -IH /= get_put eq_sym.
  by case: eqP => [->|_]; rewrite ?wholeD ?addr0.
move=> /allP zero; transitivity (\sum_(v <- undup (unzip1 f)) whole (get (coefficients f) v) * x v); last first.
  by rewrite big1_seq // => v /andP[_]; rewrite mem_undup => /mapP[t /zero/Z.eqb_eq + ->] => ->; rewrite mul0r.
under eq_bigr do rewrite E mulr_suml big_mkcond; rewrite exchange_big; apply: eq_big_seq => t tf.
rewrite (bigD1_seq t.1) ?undup_uniq ?mem_undup ?map_f //= eqxx big1 ?addr0 // => v.
by rewrite eq_sym => /negbTE->.
Qed.

Lemma evaluate_move f x a d : evaluate f (fun v => x v + a * whole (get d v)) = evaluate f x + a * whole (at_point f d).
Proof. by rewrite whole_sum mulr_sumr -big_split; apply: eq_bigr => t _; rewrite wholeM /=; ring. Qed.

Lemma has_numberE s k : has_number s k = (k \in s). Proof. by elim: s => //= j s ->. Qed.

Lemma not_negativeP V x : (forall w, w \in not_negative V -> 0 <= room w x) <-> forall v, (v < V)%nat -> 0 <= x v.
Proof.
have E v : room ([:: (v, Zneg xH)], Z0) x = x v by rewrite /room /evaluate big_seq1 sub0r (wholeN _ 1) mulN1r opprK.
split=> [ok v small|ok _ /mapP[v + ->]]; last by rewrite E mem_iota => /ok.
by rewrite -E; apply/ok/mapP; exists v; rewrite ?mem_iota.
Qed.

(* What makes x stand for the lottery p in the polytope. *)
Record represents (p : bundles agent item -> R) x : Prop := Represents {
  inside : is_point x;
  starts_tight : forall k, k \in always_tight P -> room (wall_number k) x = 0;
  counts : forall i e, evaluate (count_form P i e) x = own I p i e;
  leads : forall i j e f, lead_form P i j e = Some f -> own I p i e - coveted I p i j e <= evaluate f x;
  lotteries : forall z, is_point z -> exists2 q, feasible c q & forall i e, own I q i e =
    evaluate (count_form P i e) z }.

Variables (p : bundles agent item -> R) (x : nat -> R).
Hypotheses (at_x : represents p x) (is_efficient : sd_efficient c p) (is_envy_free : sd_envy_free c p).

Let room_ge0 k : 0 <= room (wall_number k) x.
Proof.
case: (ltnP k (size (walls P))) => [small|big]; first exact/(inside at_x)/mem_nth.
by rewrite /wall_number nth_default // /room /evaluate big_nil subrr.
Qed.

Lemma trade_sound slack direction : {in slack, forall k, room (wall_number k) x != 0} ->
  ~ trade_is_free slack direction.
Proof.
rewrite /trade_is_free;
  move: (coefficients _) => d is_slack /andP[/hasP[_ /mapP[j _ ->] /andP[gain /hasPn no_loss]] /allP free].
have [eps /andP[eps0 _] small] := small_step (fun k : 'I_(size (walls P)) => room (wall_number k) x)
  (fun k => whole (at_point (wall_number k).1 d)).
have [|q fq moved] := @lotteries _ _ at_x (fun v => x v + eps * whole (get d v)).
  move=> _ /(nthP ([::], Z0))[k lt <-]; rewrite /room evaluate_move opprD addrA subr_ge0.
  have /free : (k, wall_number k) \in zip (iota 0 (size (walls P))) (walls P).
    by apply/(nthP (0%nat, ([::], Z0))); exists k; rewrite ?size_zip ?nth_zip ?size_iota ?minnn ?nth_iota.
  rewrite has_numberE => /orP[flat|/is_slack open]; last by apply: (small (Ordinal lt)); rewrite lt_def open room_ge0.
  by apply: le_trans (room_ge0 k); rewrite pmulr_rle0 // (whole_le _ _ Z0).
have {}moved i e : own I q i e = own I p i e + eps * whole (at_point (count_form P i e) d).
  by rewrite moved evaluate_move (counts at_x).
apply: (is_efficient fq); exists j; split=> [|i e above].
  by case/hasP: gain => _ /mapP[e _ ->] pos; exists e; rewrite moved ltr_addl mulr_gt0 // whole_gt0.
rewrite moved ler_addl pmulr_rge0 // whole_ge0 Z.leb_antisym; apply: contraL above => loss; apply: no_loss.
apply/mapP; exists (i, [seq at_point (count_form P i e) d | e <- every m]) => //.
rewrite mem_filter (map_f (fun i => (i, _))) ?mem_every // andbT has_map.
by apply/hasP; exists e; rewrite ?mem_every.
Qed.

Lemma farkas_sound tight slack envy given : {in tight, forall k, room (wall_number k) x = 0} ->
  {in slack, forall k, room (wall_number k) x != 0} ->
    ~ contradicts (positions ([::], Z0) (walls P)) tight slack envy given.
Proof.
rewrite /contradicts;
  move: (given ++ _) => used is_tight is_slack /and5P[/allP weights + /allP signs /(evaluate_zero x)].
rewrite all_map evaluate_cat !evaluate_flatten big_map => /allP linear zero.
set most := sum _ _; pose unused (y : nat * Z) := whole y.2 * room (wall_number y.1) x.
have unused0 y : y \in used -> 0 <= unused y.
  by move/signs; rewrite has_numberE /unused => /orP[?|/is_tight->]; rewrite ?mulr0 // mulr_ge0 ?whole_ge0.
have duality : \sum_(y <- used) unused y <= whole most.
  rewrite -subr_ge0 whole_sum -sumrB; move/eqP: zero; rewrite addr_eq0 -sumrN => /eqP zero.
  rewrite (eq_bigr (fun y => - evaluate (scaled (Z.opp y.2) (get (positions ([::], Z0) (walls P)) y.1).1) x)) => [|y _];
    last first.
    by rewrite evaluate_scaled wholeM wholeN get_positions /unused /room /wall_number; ring.
  rewrite -zero big_seq sumr_ge0 // => -[[[i j] e] mu] inside; have /andP[mu0 peer] := weights _ inside.
  have /= := linear _ inside; case E: lead_form => [f|] // _; rewrite evaluate_scaled mulr_ge0 ?whole_ge0 //.
  by apply: le_trans (leads at_x E); rewrite subr_ge0 leNgt; apply/negP => envy'; apply: (@is_envy_free i j e).
have all0 (ys : seq (nat * Z)) : {subset ys <= used} -> 0 <= \sum_(y <- ys) unused y.
  by move=> sub; rewrite big_seq sumr_ge0 // => y /sub/unused0.
case/orP=> [|/andP[/Z.eqb_eq most0 /hasP[y yu /andP[y0]]]].
  by rewrite -(whole_lt R) ltNge (le_trans _ duality) ?all0.
rewrite has_numberE => /is_slack open; move: duality; rewrite most0 leNgt (big_rem y) //= ltr_paddr ?all0 //;
  first exact: mem_rem.
by rewrite mulr_gt0 ?whole_gt0 // lt_def open room_ge0.
Qed.

Lemma refutes_sound tree : ~ refutes tree.
Proof.
rewrite /refutes; have : {in [::], forall k, room (wall_number k) x != 0} by [].
elim: tree (always_tight P) [::] (starts_tight at_x) => [w a IHa b IHb|d|envy given] tight slack is_tight is_slack /=.
- case/andP; case: (eqVneq (room (wall_number w) x) 0) => [zero + _|open _].
    by apply: IHa => // k /predU1P[->|/is_tight].
  by apply: IHb => // k /predU1P[->|/is_slack].
- exact: trade_sound.
exact: farkas_sound.
Qed.
End Refutation.
