(* Kakutani's theorem for piecewise linear maps, over any ordered field. Scarf's lemma on a grid gives a point that
   is nearly fixed, and `snap` makes it exact. *)
From Fairlot Require Export Scarf Affine.

Section Approximate.
Variable R : realFieldType.

(* Colour each way of placing at most N counters on I. One way of placing all N is close to each colour it uses. *)
Lemma counters_near_colours (I : finType) (N : nat) (P : (I -> nat) -> I -> Prop) : (forall m, exists i, P m i) ->
  exists2 m : I -> nat, (\sum_i m i = N)%N & forall i, m i != 0%N ->
    exists2 m', P m' i & forall l, (m' l <= m l + #|I|)%N /\ (m l <= m' l + #|I|)%N.
Proof.
move=> coloured; pose T := {m : {ffun I -> 'I_N.+1} | (\sum_i m i <= N)%N}; pose count (t : T) i : nat := sval t i.
have placed (m : I -> nat) : (\sum_i m i <= N)%N -> exists t : T, count t =1 m.
  move=> few; pose t : {ffun I -> 'I_N.+1} := [ffun i => inord (m i)].
  have E i : t i = m i :> nat by rewrite ffunE inordK // ltnS (leq_trans _ few) // (bigD1 i) ?leq_addr.
  have ok : (\sum_i t i <= N)%N by under eq_bigr do rewrite E.
  by exists (exist _ t ok).
have [|empty _] := placed (fun=> 0%N); first by rewrite big1.
have /fin_all_exists[colour ok] (t : T) := coloured (count t).
have [C [g [shown covers]]] := scarf (fun i t => count t i) colour empty; have [j0 j0C _] := covers empty.
have /fin_all_exists2[bottom inC least] i :
    exists2 j, j \in C & {in C, forall k, (count (g j) i <= count (g k) i)%N}.
  by case: (@arg_minnP _ j0 (fun j => j \in C) (fun j => count (g j) i) j0C) => j; exists j.
pose low i := if i \in C then count (g (bottom i)) i else 0%N; pose spare := (N - \sum_i low i)%N.
have under j i : j \in C -> (low i <= count (g j) i)%N by rewrite /low; case: ifP => // _ /least.
have total : (\sum_i low i + spare = N)%N.
  by rewrite subnKC // (leq_trans _ (svalP (g j0))) // leq_sum // => i _; apply: under.
have few : (spare <= #|I|)%N.
  rewrite leqNgt; apply/negP => /ltnW many; have [|t E] := placed (fun i => low i + 1)%N.
    by rewrite big_split /= sum1_card -total leq_add2l.
  by have [i iC /(_ _ (inC i))] := covers t; rewrite E /low iC addn1 ltnn.
have over j i : j \in C -> (count (g j) i <= low i + spare)%N.
  move=> jC; have := svalP (g j); rewrite -[X in (_ <= X)%N]total (bigD1 i) // [X in (_ <= X + _)%N](bigD1 i) //=.
  rewrite addnAC => le; rewrite -(leq_add2r (\sum_(l | l != i) low l)) (leq_trans _ le) // leq_add2l.
  by apply: leq_sum => l _; apply: under.
exists (fun i => low i + (if i == j0 then spare else 0))%N => [|i used].
  by rewrite big_split /= -(big_mkcond (pred1 j0)) big_pred1_eq.
have iC : i \in C by move: used; rewrite /low; case: ifP => //; case: (eqVneq i j0) => // -> <-.
exists (count (g i)) => [|l]; first by rewrite -{2}(shown i iC).
split; first by rewrite (leq_trans (over i l iC)) // leq_add ?leq_addr.
by rewrite leq_add ?under //; case: ifP.
Qed.

Lemma mixture_near_colours (I : finType) (D : nat) (P : (I -> R) -> I -> Prop) : (forall q, exists i, P q i) ->
  exists2 p, mixture xpredT p & forall i, p i != 0 -> exists2 q, P q i & forall l, D%:R * `|q l - p l| <= 1.
Proof.
move=> coloured; pose N := (D * #|I|).+1; pose share (m : I -> nat) i : R := (m i)%:R / N%:R.
have N0 : 0 < N%:R :> R by rewrite ltr0Sn.
have [m total near] := @counters_near_colours I N (fun m => P (share m)) (fun m => coloured _).
exists (share m) => [|i used].
  by split=> // [i|]; rewrite ?divr_ge0 ?ler0n // -mulr_suml -natr_sum total divff ?gt_eqF.
have [|m' ok close] := near i; first by apply: contraNneq used => E; rewrite /share E mul0r.
exists (share m') => // l; rewrite -mulrBl normrM normfV (gtr0_norm N0) mulrA ler_pdivr_mulr // mul1r.
apply: (@le_trans _ _ (D%:R * #|I|%:R)); last by rewrite -natrM ler_nat leqnSn.
by rewrite ler_wpmul2l ?ler0n // ler_distl ler_subl_addr -!natrD !ler_nat; case: (close l) => -> ->.
Qed.

Definition in_box (V : finType) (M : nat) (b : V -> R) := forall v, 0 <= b v <= M%:R.

(* Each point b of a box has a response y, which pulls each coordinate up or down. Some mixture of nearby points feels
   almost no pull, except against the walls. Colour a mixture by the grid point to which it is pulled. *)
Lemma nearly_at_rest (V : finType) (Y : Type) (M B N : nat) (G : (V -> R) -> Y -> Prop) (pull : V -> Y -> R) :
  (forall b, in_box M b -> exists2 y, G b y & forall v, `|pull v y| <= B%:R) -> let eps := N.+1%:R^-1 in
  exists (T : finType) (p : T -> R) b y, [/\ mixture xpredT p, forall t, in_box M (b t) /\ G (b t) (y t),
    forall s t v, p s != 0 -> p t != 0 -> b s v - b t v <= eps,
    forall s v, p s != 0 -> 0 < b s v -> - eps <= mean p (fun t => pull v (y t)) &
    forall s v, p s != 0 -> b s v < M%:R -> mean p (fun t => pull v (y t)) <= eps].
Proof.
move=> responds eps; pose D := (5 * N.+1)%N; pose step : R := D%:R^-1.
have D0 : 0 < D%:R :> R by rewrite ltr0n muln_gt0.
have step0 : 0 < step by rewrite invr_gt0.
have -> : eps = 5%:R * step by rewrite /step natrM invfM mulVKf ?pnatr_eq0.
pose T := {ffun V -> 'I_(M * D).+1}; pose b (t : T) v := (t v)%:R * step.
have wall : M%:R = (M * D)%:R * step by rewrite natrM mulfK ?gt_eqF.
have box t : in_box M (b t) by move=> v; rewrite pmulr_lge0 // ler0n wall ler_pmul2r // ler_nat -ltnS /=.
have /fin_all_exists2[y response bounded] t := responds _ (box t).
pose target (q : T -> R) v := mean q (fun t => b t v + pull v (y t)).
pose rounds q (s : T) := forall v, (0 < b s v -> b s v <= target q v) /\ (b s v < M%:R -> target q v <= b s v + step).
have [q|p mp near] := @mixture_near_colours _ (D * (#|{: T}| * (M + B)).+1) rounds.
  pose low v (k : 'I_(M * D).+1) := (k == 0%N :> nat) || (k%:R * step <= target q v).
  exists [ffun v => [arg max_(k > ord0 | low v k) k]] => v; rewrite /b ffunE.
  case: arg_maxnP => // k lowk most; split; first by case/orP: lowk => // /eqP->; rewrite mul0r ltxx.
  rewrite wall ltr_pmul2r // ltr_nat -ltnS => inner; rewrite leNgt; apply/negP => /ltW le.
  by have := most (Ordinal inner); rewrite /low /= mulrSr mulrDl mul1r le ltnn => /(_ isT).
have rounded s v : p s != 0 ->
    (0 < b s v -> b s v <= target p v + step) /\ (b s v < M%:R -> target p v <= b s v + step + step).
  case/near=> q /(_ v)[down up] close; suff : `|target q v - target p v| <= step.
    rewrite ler_distl => /andP[lo hi]; split=> [/down|/up] le; first exact: le_trans hi.
    by rearrange (ler_add lo le).
  rewrite -sumrB (le_trans (ler_norm_sum _ _ _)) // -[step]mulr1 ler_pdivl_mull //.
  rewrite -(ler_pmul2l (ltr0Sn R (#|{: T}| * (M + B)))) mulr1 mulrA -natrM mulnC mulr_sumr.
  apply: (@le_trans _ _ (\sum_(t : T) (M + B)%:R)); last by rewrite -natr_sum sum_nat_const ler_nat.
  apply: ler_sum => t _; rewrite -mulrBl normrM mulrA (le_trans (ler_pimull _ (close t))) //.
  by have /andP[b0 bM] := box t v; rewrite natrD (le_trans (ler_norm_add _ _)) // ler_add // ger0_norm.
have close s t v : p s != 0 -> p t != 0 -> b s v <= b t v + 3%:R * step.
  move=> /(rounded _ v)[down _] /(rounded _ v)[_ up]; case: (lerP (b s v) (b t v)) => [le|lt].
    by rewrite ler_paddr // mulr_ge0 ?ler0n ?ltW.
  have /andP[_ sM] := box s v; have /andP[t0 _] := box t v.
  by rearrange (ler_add (down (le_lt_trans t0 lt)) (up (lt_le_trans lt sM))).
have split_target v : target p v = mean p (b^~ v) + mean p (fun t => pull v (y t)).
  by rewrite -big_split; apply: eq_bigr => t _; rewrite mulrDr.
have step_ge0 := ltW step0; have support := mixture_on_support mp.
exists _, p, b, y; split=> // [s t v ps pt|s v ps|s v ps].
- by rearrange (ler_add (close s t v ps pt) (ler_add step_ge0 step_ge0)).
- move/(rounded s v ps).1; rewrite split_target => le.
  have mid : mean p (b^~ v) <= b s v + 3%:R * step by apply: (mean_ub support) => t pt; apply: close.
  by rearrange (ler_add (ler_add le mid) step_ge0).
move/(rounded s v ps).2; rewrite split_target => le.
have mid : b s v - 3%:R * step <= mean p (b^~ v) by apply: (mean_lb support) => t pt; rewrite ler_subl_addr close.
by rearrange (ler_add le mid).
Qed.
End Approximate.

Section Kakutani.
Variables (R : realFieldType) (V W K : finType) (M : nat) (G : (V -> R) -> (W -> R) -> Prop).
Variables (limit : K -> (V -> R) -> R) (load : K -> (W -> R) -> R) (pull : V -> (W -> R) -> R).
Hypotheses (limit_affine : forall k, affine (limit k)) (load_affine : forall k, affine (load k)).
Hypothesis pull_affine : forall v, affine (pull v).

(* G b y says that y is a response to the point b of the box. There is always one. *)
Hypothesis responds : forall b, in_box M b -> exists2 y, G b y & in_box 1 y.
(* The graph is closed and piecewise linear: G survives any move that keeps each weak comparison of a load and its
   limit. *)
Hypothesis closed : forall b y b' y', in_box M b -> in_box M b' -> G b y ->
  (forall k, follows 0 (limit k b - load k y) (limit k b' - load k y')) -> G b' y'.
(* The responses to b are convex: y is one if each of its loads lies between those of two responses. *)
Hypothesis convex : forall b y, in_box M b ->
  (forall k, (exists2 y', G b y' & load k y' <= load k y) /\ exists2 y', G b y' & load k y <= load k y') -> G b y.

Theorem kakutani : exists b y, [/\ in_box M b, G b y, forall v, 0 < b v -> 0 <= pull v y
  & forall v, b v < M%:R -> pull v y <= 0].
Proof.
(* The unknowns are a mean response, and a few points with theirs: any one, and two that bound each mean load. *)
pose J := option (K * bool); pose X := (J * V + J * W + W)%type -> R.
pose point j (x : X) v := x (inl (inl (j, v))); pose reply j (x : X) w := x (inl (inr (j, w))).
pose middle (x : X) w := x (inr w).
pose form (c : K * J + J * V + (K * bool + V * option bool)) (x : X) := match c with
  | inl (inl (k, j)) => limit k (point j x) - load k (reply j x)
  | inl (inr (j, v)) => point j x v - point None x v
  | inr (inl (k, side)) => load k (middle x) - load k (reply (Some (k, side)) x)
  | inr (inr (v, Some true)) => point None x v - M%:R
  | inr (inr (v, Some false)) => point None x v
  | inr (inr (v, None)) => pull v (middle x) end.
have [|N snapped] := @snap R _ _ form.
  by case=> [[[k j]|[j v]]|[[k side]|[v [[]|]]]]; rewrite /form /point /reply /middle; affine; apply: affine_rename.
have [B bounded] := affine_bounded pull_affine.
have [b /responds[y Gy unit]|T [p [b [y [mp valid close up down]]]]] := @nearly_at_rest R V _ M B N G pull.
  by exists y => // v; apply: bounded.
have [t0 drawn0] := mixture_support mp; pose Y w := mean p (y^~ w).
have /fin_all_exists2[t drawn extreme] (j : J) : exists2 t, p t != 0 &
    if j is Some (k, side) then if side then load k Y <= load k (y t) else load k (y t) <= load k Y else true.
  case: j => [[k []]|]; last by exists t0.
    have [t pt most] := @largest _ _ (fun t => p t != 0) (fun t => load k (y t)) _ drawn0.
    by exists t; rewrite // (affine_mean _ (load_affine k) mp) (mean_ub (mixture_on_support mp)).
  have [t pt least] := @smallest _ _ (fun t => p t != 0) (fun t => load k (y t)) _ drawn0.
  by exists t; rewrite // (affine_mean _ (load_affine k) mp) (mean_lb (mixture_on_support mp)).
have [z signs] := snapped (fun u => match u with
  | inl (inl (j, v)) => b (t j) v | inl (inr (j, w)) => y (t j) w | inr w => Y w end).
set eps := _^-1 in close up down signs; have eps0 : 0 <= eps by rewrite invr_ge0 ler0n.
have weaken a a' : follows eps a a' -> follows 0 a a'.
  by case=> le ge; split=> H; [apply/le/(le_trans H) | apply/ge/(le_trans _ H); rewrite ler_opp2].
have floor v := weaken _ _ (signs (inr (inr (v, Some false)))).
have ceiling v := follows_le (weaken _ _ (signs (inr (inr (v, Some true))))).
have box : in_box M (point None z).
  move=> v; have /andP[b0 bM] := (valid (t None)).1 v.
  by rewrite (ceiling v).1 // (floor v).2 // oppr0.
have replies j : G (point None z) (reply j z).
  apply: (closed (valid (t j)).1 box (valid (t j)).2) => k.
  rewrite -(@affine_ext _ _ _ (point j z) (point None z) (limit_affine k)) => [|v].
    exact: weaken (signs (inl (inl (k, j)))).
  have [le ge] := signs (inl (inr (j, v))); apply/eqP; rewrite -subr_eq0 eq_le le ?ge //=; last exact: close.
  by rewrite ler_oppl opprB; apply: close.
exists (point None z), (middle z); split=> // [|v inner|v inner].
- apply: convex => // k.
  have side s := follows_le (weaken _ _ (signs (inr (inl (k, s))))).
  split; [exists (reply (Some (k, false)) z) | exists (reply (Some (k, true)) z)] => //.
    exact/(side false).2/(extreme (Some (k, false))).
  exact/(side true).1/(extreme (Some (k, true))).
- apply: (signs (inr (inr (v, None)))).2; rewrite /= (affine_mean y (pull_affine v) mp) (up (t None)) //.
  by apply: contraTT inner; rewrite -!leNgt; apply: (floor v).1.
apply: (signs (inr (inr (v, None)))).1; rewrite /= (affine_mean y (pull_affine v) mp) (down (t None)) //.
by apply: contraTT inner; rewrite -!leNgt; apply: (ceiling v).2.
Qed.
End Kakutani.

(* When a response is a mixture, these loads make it closed and convex: each chance, and as None their sum. *)
Section Chances.
Variables (R : realFieldType) (T : finType) (P : pred T).
Implicit Types (p q : T -> R) (c : option T).
Definition chance c p := if c is Some t then p t else \sum_t p t.
Definition chance_limit c : R := (c == None)%:R.

Lemma chances_closed p q : mixture P p ->
  (forall c, follows 0 (chance_limit c - chance c p) (chance_limit c - chance c q)) -> mixture (fun t => p t != 0) q.
Proof.
case=> p0 p1 _ signs; have same c : chance c p = chance_limit c -> chance c q = chance_limit c.
  by move=> E; have [ge le] := follows_le (signs c); apply/eqP; rewrite eq_le le ?ge ?E.
split=> [t||t]; [exact: (follows_le (signs (Some t))).1 (p0 t) | exact: (same None) |].
by apply: contraNneq => /(same (Some t))/eqP.
Qed.

Lemma chances_convex p : (forall c, (exists2 q, mixture P q & chance c q <= chance c p) /\
  exists2 q, mixture P q & chance c p <= chance c q) -> mixture P p.
Proof.
move=> between; have p0 t : 0 <= p t by have [[q [q0 _ _] /= le] _] := between (Some t); apply: le_trans le.
split=> // [|t used].
  by have /= [[q [_ -> _] ge] [r [_ -> _] le]] := between None; apply/eqP; rewrite eq_le le.
have [_ [q [_ _ drawn] /= le]] := between (Some t); apply/drawn/lt0r_neq0.
by apply: lt_le_trans le; rewrite lt_def used p0.
Qed.
End Chances.
