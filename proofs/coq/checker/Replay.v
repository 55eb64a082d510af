(* One pass through the lottery's changes checks that it is feasible, and finds how often each agent holds each bundle.
   All odds are integers, to be divided by the number of tickets. *)
From Fairlot Require Export Prepared.

Section Replay.
Variables (n m : nat) (c : certificate n m) (who : 'I_n -> person m).
Notation agent := 'I_n.
Notation item := 'I_m.
Notation I := (instance_of c).
Notation changes := (seq (agent * seq item)).
Notation history := (seq (seq item * Z)).
Implicit Types (i : agent) (e : item) (A : bundles agent item) (h : history) (g : {set item} -> Z).

Definition tickets := common (unzip1 (entries c)).
Definition ticketed := let D := tickets in [seq (over D entry.1, entry.2) | entry <- entries c].

(* An agent's history starts with her present bundle, which has all the tickets that were left when she got it. *)
Record state := State { histories : table ((seq item * Z) * history); used : table Z }.

Definition hand_over (left : Z) (s : state) (new : agent * seq item) :=
  let b := distinct new.2 in let: (old, w, past) := get (histories s) new.1 in
  State (put (histories s) new.1 (b, left, (old, w - left) :: past)) (add_to b 1 (add_to old (-1) (used s))).

Fixpoint replay (L : seq (limit m)) left s (rest : seq (Z * changes)) :=
  if rest isn't (w, new) :: rest then (if left =? 0 then Some s else None) else
  let s := foldl (hand_over left) s new in
  if (w =? 0) || (0 <? w) && within_limits L (fun e => get (used s) e) then replay L (left - w) s rest else None.

(* What an agent gets: her bundles with their tickets, her odds of each item, and those odds that are not 0. *)
Record share := Share { held : history; odds_table : table Z; row : seq (item * Z) }.
Definition odds (s : share) e := get (odds_table s) e.
Definition share_of h :=
  let odds := foldr (fun x => add_to x.1 x.2) (Constant 0) h in
  Share h odds [seq (e, get odds e) | e : item <- every m & ~~ (get odds e =? 0)].

Definition shares : option (table share) :=
  let D := tickets in
  if replay (limits c) D (State (Constant ([::], D, [::])) (Constant 0)) ticketed isn't Some s then None else
  let all_shares := tabulate (Share [::] (Constant 0) [::])
    (fun i => let h := get (histories s) i in share_of [seq x <- h.1 :: h.2 | ~~ (x.2 =? 0)]) (every n) in
  if all (fun i => all (fun x => (0 <? x.2) && acceptable c (who i) i x.1) (held (get all_shares i))) (every n)
  then Some all_shares else None.

(** The replay follows the lottery *)

Fixpoint outcomes A (rest : seq (Z * changes)) : seq (Z * bundles agent item) :=
  if rest is (w, new) :: rest then let A := foldl change A new in (w, A) :: outcomes A rest else [::].

Definition over_history g h := sum (fun x => x.2 * g [set e in x.1]) h.
Let history_of s i := let h := get (histories s) i in h.1 :: h.2.
Let tracks s A := [/\ forall i, [set e in (get (histories s) i).1.1] = A i,
  forall i, all (fun x => uniq x.1) (history_of s i) & forall e, get (used s) e = usage A e].

Let hand_over_tracks left new s A : tracks s A -> let s' := foldl (hand_over left) s new in let A' :=
  foldl change A new in
  tracks s' A' /\ forall i g, over_history g (history_of s' i) - left * g (A' i) =
    over_history g (history_of s i) - left * g (A i).
Proof.
elim: new s A => // -[j b] new IH s A [now once counted]; cbn [foldl]; set s1 := hand_over left s _; set A1 :=
  change A _.
have same : [set e in undup b] = [set e in b] by apply/setP => e; rewrite !inE mem_undup.
suff [/IH[? E] E1] : tracks s1 A1 /\
    forall i g, over_history g (history_of s1 i) - left * g (A1 i) = over_history g (history_of s i) - left * g (A i).
  by split=> // i g; rewrite E E1.
move: (now j) (once j); rewrite /s1 /hand_over /tracks /history_of /= distinctE.
case E: (get _ j) => [[old w] past] /= before /andP[uo up]; split; [split=> [i|i|e] | move=> i g];
  rewrite ?get_put_ord ?ffunE /=.
- by case: (i == j).
- by case: (i == j); [rewrite /= undup_uniq uo | apply: once].
- rewrite !get_add_to ?undup_uniq // counted mem_undup -Z.add_assoc.
  rewrite -(sum_single (fun=> only (e \in old) (-1) + only (e \in b) 1) j) -sum_add; apply: sum_eq => i _.
  by rewrite ffunE /=; case: (eqVneq i j) => [->|_]; rewrite -?before ?inE /=;
    [case: (e \in old); case: (e \in b) | lia].
by case: (eqVneq i j) => [->|//]; rewrite E /over_history /= same -before; move: (g _) (g _) => *; by_sums.
Qed.

Let replay_tracks rest left s A s' : tracks s A -> replay (limits c) left s rest = Some s' ->
  [/\ sum fst (outcomes A rest) = left,
      forall x, In x (outcomes A rest) -> x.1 = 0 \/ 0 < x.1 /\ within_limits (limits c) (usage x.2),
      forall i, all (fun x => uniq x.1) (history_of s' i) &
      forall i g, over_history g (history_of s' i) =
        over_history g (history_of s i) - left * g (A i) + sum (fun x :
          Z * bundles agent item => x.1 * g (x.2 i)) (outcomes A rest)].
Proof.
elim: rest left s A => [|[w new] rest IH] left s A tracked; cbn [replay outcomes sum].
  by case: Z.eqb_spec => // -> [<-]; case: tracked; split=> // i g; lia.
have [next E] := hand_over_tracks left new tracked; case: ifP => // ok /(IH _ _ _ next)[-> fine once sums].
split=> // [|x [<-|/fine//]|i g]; cbn [fst snd]; first lia.
  by case: next ok => _ _ /eq_within_limits-> /orP[|/andP[? ?]]; [left | right; split]; lia.
by rewrite sums; have := E i g; move: (over_history _ _) (over_history _ _) (g _) (g _) => ? ? ? ?; by_sums.
Qed.

Variable R : realFieldType.
Notation p := (lottery_of R c).
Notation drawn := (outcomes nothing ticketed).

Lemma tickets_gt0 : 0 < tickets. Proof. exact: (commonP _).1. Qed.

Lemma outcomes_weights A rest : unzip1 (outcomes A rest) = unzip1 rest.
Proof. by elim: rest A => //= -[w new] rest IH A /=; rewrite IH. Qed.

Lemma probabilityE k : whole (nth 0 (unzip1 ticketed) k) = (whole tickets * probability R c k)%R.
Proof.
rewrite /probability /ticketed /unzip1 -map_comp; have := @whole_over R (unzip1 (entries c)); rewrite -/tickets.
by elim: (entries c) k => [|x s IH] [|k] /= E; rewrite ?mulr0 ?E ?IH; auto.
Qed.

Lemma drawn_mean (f : bundles agent item -> Z) :
  whole (sum (fun x => x.1 * f x.2) drawn) = (whole tickets * mean p (fun A => whole (f A)))%R.
Proof.
have sized : size drawn = size (entries c) by rewrite -(size_map fst) -/(unzip1 _) outcomes_weights !size_map.
have -> : mean p (fun A => whole (f A)) =
  (\sum_(0 <= k < size (entries c)) probability R c k * whole (f (outcome c k)))%R.
  rewrite (partition_big (outcome c) predT) //; apply: eq_bigr => A _.
  by rewrite mulr_suml; apply: eq_bigr => k /eqP->.
rewrite whole_sum (big_nth (0, nothing)) sized mulr_sumr; apply: eq_big_nat => k /= small.
rewrite wholeM mulrA -probabilityE -(outcomes_weights nothing) (nth_map (0, nothing)) ?sized //;
  congr (_ * whole (f _))%R.
rewrite /outcome /ticketed; elim: (entries c) k {-1}nothing small {sized} => [|x s IH] [|k] A //= small.
  by rewrite take0 cats0.
by rewrite IH // foldl_cat.
Qed.

(* What the other checks may assume of the shares. *)
Record summarises (s : agent -> share) : Prop := Summarises {
  is_feasible : feasible c p;
  weights_ge0 : all (Z.leb 0) (unzip1 ticketed);
  weights_total : sum id (unzip1 ticketed) = tickets;
  held_mean : forall i g, whole (over_history g (held (s i))) = (whole tickets * mean p (fun A => whole (g (A i))))%R;
  held_fine : forall i x, In x (held (s i)) -> [/\ 0 < x.2, uniq x.1 & [set e in x.1] \in allowed I i];
  oddsE : forall i e, odds (s i) e = over_history (fun X => only (e \in X) 1) (held (s i));
  rowE : forall i, row (s i) = [seq (e, odds (s i) e) | e <- every m & ~~ (odds (s i) e =? 0)] }.

Hypothesis portrayed : forall i, portrays c (who i) i.

Lemma shares_summarise t : shares = Some t -> summarises (fun i => get t i).
Proof.
rewrite /shares; case E: replay => [s|] //; case: ifP => // /everyP checked [Et]; rewrite Et in checked.
have {Et} Et i : get t i = share_of [seq x <- history_of s i | ~~ (x.2 =? 0)] by rewrite -Et get_every.
have none : [set e : item in [::]] = set0 by apply/setP => e; rewrite !inE.
have [|total fine once sums] := @replay_tracks _ _ _ nothing _ _ E.
  by split=> [i|i|e]; rewrite ?ffunE // /usage sum_zero // => i _; rewrite ffunE inE.
have {}sums i g : over_history g (held (get t i)) = sum (fun x : Z * bundles agent item => x.1 * g (x.2 i)) drawn.
  transitivity (over_history g (history_of s i)); last by rewrite sums /over_history /= none ffunE; move: (g _) => ?;
    by_sums.
  by rewrite Et /over_history sum_filter; apply: sum_eq => x _; case: Z.eqb_spec => // ->.
have {}once i x : In x (held (get t i)) -> uniq x.1.
  by rewrite Et => /mem_In; rewrite mem_filter => /andP[_ /(allP (once i))].
pose good i X := (X \in allowed I i) && (minimum c i <= #|X|)%nat.
have {}checked i x : In x (held (get t i)) -> 0 < x.2 /\ good i [set e in x.1].
  by move=> inside; have /andP[] := all_In _ _ (checked i) x inside; rewrite acceptableE ?(once i) //; split=> //; lia.
have w0 x : In x drawn -> 0 <= x.1 by case/fine; lia.
have D0 : (0 < whole tickets :> R)%R by apply: common_gt0.
have pE A : (whole tickets * p A)%R = whole (sum (fun x => x.1 * only (x.2 == A) 1) drawn).
  rewrite (drawn_mean (fun B => only (B == A) 1)) /mean (bigD1 A) //= eqxx mulr1 [X in (_ + X)%R]big1 ?addr0 //.
  by move=> B /negbTE->; rewrite mulr0.
split=> [|||i g|i x inside|i e|i]; last by rewrite Et.
- split=> [A||A].
  + rewrite -(pmulr_rge0 _ D0) pE whole_ge0; apply/Z.leb_le/sum_ge0 => x /w0.
    by case: (_ == A) => /=; lia.
  + apply: (mulfI (lt0r_neq0 D0)); rewrite mulr1 -{2}total (@sum_eq _ _ (fun x => x.1 * 1)) => [|x _]; last lia.
    by rewrite (drawn_mean (fun=> 1)); congr (_ * _)%R; apply: eq_bigr => A _; rewrite mulr1.
  apply: contraR => bad; rewrite -(mulrI_eq0 _ (mulfI (lt0r_neq0 D0))) pE sum_zero // => x inside.
  case: (eqVneq x.2 A) => [xA|_] /=; last lia.
  case: (fine x inside) => [->|[pos limited]] //; case/negP: bad; rewrite admissibleE -xA limited andbT.
  apply/forallP => i; apply: contraT => bad; have := sums i (fun X => only (~~ good i X) 1).
  rewrite /over_history sum_zero => [zero|y /checked[_ ->] /=]; last lia.
  have : x.1 * only (~~ good i (x.2 i)) 1 <= 0; last by rewrite [~~ _]bad /=; lia.
  by rewrite zero; apply: (sum_term _ inside) => y /w0; case: (good i _) => /=; lia.
- by rewrite -(outcomes_weights nothing) all_map; apply/all_In => x /w0 /=; lia.
- by rewrite -(outcomes_weights nothing) sum_map.
- by rewrite sums (drawn_mean (fun A => g (A i))).
- by have [? /andP[? _]] := checked i x inside; split=> //; apply: once inside.
move: (once i); rewrite Et /odds /over_history; cbn [held odds_table share_of]; elim: (filter _ _) => //= x h IH u.
by rewrite get_add_to ?IH ?inE; auto; case: (e \in x.1) => /=; by_sums.
Qed.

(** Consequences *)

Variable s : agent -> share.
Hypothesis summarised : summarises s.

Lemma odds_marginals i e : whole (odds (s i) e) = (whole tickets * marginals p i e)%R.
Proof.
rewrite (oddsE summarised) (held_mean summarised); congr (_ * _)%R; apply: eq_bigr => A _.
by rewrite whole_only mulr1.
Qed.

Lemma held_total i : sum snd (held (s i)) = tickets.
Proof.
have [_ one _] := is_feasible summarised; have := held_mean summarised i (fun=> 1).
rewrite /mean -mulr_suml one !mulr1 => /eqP; rewrite -subr_eq0 -wholeB whole_eq0 /over_history.
by rewrite (@sum_eq _ _ snd) => [|x _]; by_sums.
Qed.

Lemma odds_range i e : 0 <= odds (s i) e <= tickets.
Proof.
rewrite (oddsE summarised) -(held_total i); split; [apply: sum_ge0 | apply: sum_le] => x /(held_fine summarised)[? _ _].
all: by case: (e \in _) => /=; lia.
Qed.

Lemma odds_unlisted i e : ~~ lists c i e -> odds (s i) e = 0.
Proof.
move=> out; rewrite (oddsE summarised); apply: sum_zero => x /(held_fine summarised)[_ _ ok].
by rewrite (contraNF (allowed_lists ok) out) /=; lia.
Qed.

Lemma sum_row i (f : item * Z -> Z) : (forall e, f (e, 0) = 0) ->
  sum f (row (s i)) = sum (fun e => f (e, odds (s i) e)) (every m).
Proof.
by move=> f0; rewrite (rowE summarised) sum_map sum_filter; apply: sum_eq => e _; case: Z.eqb_spec => // ->; rewrite f0.
Qed.

Lemma mass_odds i (X : {set item}) :
  whole (sum (fun e => only (e \in X) (odds (s i) e)) (every m)) = (whole tickets * mass (marginals p i) X)%R.
Proof.
rewrite whole_every mulr_sumr [RHS]big_mkcond; apply: eq_bigr => e _.
by case: (e \in X) => //=; apply: odds_marginals.
Qed.
End Replay.
