(* Refutation trees over marginals, checked by computation, where everybody may hold at most one of the same items.
   Sets do not compute, so walls go by labels, and each node's arithmetic is run on those. *)
From Fairlot Require Export OverMarginals.

Notation cap i := (inl (inl i)).
Notation stock e := (inl (inr e)).
Notation copy i e := (inr (i, e)).

Lemma one_cap_nested (agent item : finType) (listed : agent -> {set item}) c : nested (cap_rows listed (fun=> [:: c])).
Proof.
move=> _ _ /allpairsP[[i l] [_ /[!inE]/eqP/= -> ->]] /allpairsP[[j l'] [_ /[!inE]/eqP/= -> ->]].
case: (eqVneq i j) => [->|ne]; first by rewrite subxx.
by apply/or3P/Or33/pred0P => -[k e]; rewrite /= !inE /=; case: eqP => // ->; rewrite (negbTE ne) andbF.
Qed.

(* An instance, with what it takes to compute on it. *)
Record tabulated (agent item : finType) := Tabulated {
  subject : instance agent item;
  agents : seq agent;
  items : seq item;
  lists : agent -> pred item;
  capped : pred item;
  all_agents : forall i, i \in agents;
  all_items : forall e, e \in items;
  no_repeats : uniq [seq (i, e) | i <- agents, e <- items];
  no_pools : pools subject = [::] }.

Section Nodes.
Variables (R : realFieldType) (agent item : finType) (T : tabulated agent item).
Notation I := (subject T).
Notation var := (agent * item)%type.
Notation row := (agent + item + var)%type.
Notation label := (row + var)%type.

Definition listed_in i := [set e | lists T i e].
Definition one_cap (i : agent) := [:: ([set e | capped T e], 1%N)].
Notation P := (over_marginals R I listed_in one_cap).

Definition limit_of (r : row) : limit var := match r with
  | cap i => (shares listed_in [set i] [set e | capped T e], 1%N)
  | stock e => (shares listed_in setT [set e], supply I e)
  | inr k => ([set k], nat_of_bool (k.2 \in listed_in k.1)) end.
Definition counts (r : row) (k : var) := match r with
  | cap i => (k.1 == i) && capped T k.2 && lists T k.1 k.2
  | stock e => (k.2 == e) && lists T k.1 k.2
  | inr l => k == l end.
Definition maximum (r : row) : nat := match r with cap _ => 1 | stock e => supply I e | inr k => lists T k.1 k.2 end.
Definition wall_of (l : label) : wall var := match l with inl r => inl (limit_of r) | inr k => inr k end.
Definition closes tight loose := refuted P (map wall_of tight ++ unlisted listed_in) (map wall_of loose).

Definition vars := [seq (i, e) | i <- agents T, e <- items T].
Definition all_rows : seq row := [seq cap i | i <- agents T] ++ [seq stock e | e <- items T] ++ map inr vars.
Definition total K (s : seq K) (f : K -> int) := foldr (fun t sum => f t + sum) 0 s.
Definition in_top i e (k : var) := (k.1 == i) && (place I i k.2 <= place I i e)%N.
Definition lead i j e (k : var) : int :=
  (in_top i e k)%:R - [&& k.1 == j, place I i k.2 <= place I i e & lists T i k.2]%N%:R.

Lemma in_vars k : k \in vars.
Proof. by case: k => i e; apply: allpairs_f (all_agents T i) (all_items T e). Qed.
Lemma in_rows r : r \in all_rows.
Proof.
have [ok ok'] := (all_agents T, all_items T).
rewrite !mem_cat; apply/or3P; case: r => [[i|e]|k]; [apply/Or31/mapP; exists i | apply/Or32/mapP; exists e |] => //.
exact/Or33/map_f/in_vars.
Qed.
Lemma totalE K (s : seq K) f : (total s f)%:~R = \sum_(t <- s) (f t)%:~R :> R.
Proof. by elim: s => [|t s IH]; rewrite ?big_nil // big_cons -IH -intrD. Qed.
Lemma sum_vars f : (total vars f)%:~R = \sum_k (f k)%:~R :> R.
Proof.
rewrite totalE; apply/perm_big/uniq_perm => [||k]; rewrite ?no_repeats ?index_enum_uniq //.
by rewrite mem_index_enum in_vars.
Qed.
Lemma whole_nat k : (k%:R : int)%:~R = k%:R :> R.
Proof. by rewrite natz. Qed.
Lemma countsE r k : chi (limit_of r).1 k = (counts r k)%:R :> R.
Proof. by case: r => [[i|e]|l]; rewrite /chi !inE. Qed.

Lemma rowsP l : reflect (exists r, l = limit_of r) (l \in rows P).
Proof.
rewrite /= /pool_rows no_pools /= !mem_cat -orbA; apply: (iffP or3P) => [[]|[[[i|e]|k] ->]].
- by case/allpairsPdep=> i [_ [_ /[!inE]/eqP-> ->]]; exists (cap i).
- by case/imageP=> k _ ->; exists (inr k).
- by case/imageP=> e _ ->; exists (stock e).
- by apply/Or31/allpairsPdep; exists i, ([set e | capped T e], 1%N); rewrite mem_enum mem_head.
- by apply/Or33/imageP; exists e.
by apply/Or32/imageP; exists k.
Qed.

Lemma leaf (tight loose : seq label) (envy : seq (agent * agent * item * nat)) (used : seq (row * int)) :
  [&& all (fun y => (0 <= y.2) || (inl y.1 \in tight)) used,
      all (fun k => [|| inr k \in tight, ~~ lists T k.1 k.2 |
        total envy (fun m => m.2%:R * lead m.1.1.1 m.1.1.2 m.1.2 k)
        - total used (fun y => y.2 * (counts y.1 k)%:R) <= 0]) vars
    & total used (fun y => y.2 * (maximum y.1)%:R) < 0] -> closes tight loose.
Proof.
case/and3P=> /allP signs /allP small negative.
apply: (@Leaf _ _ _ _ _ _ _ [seq (m.1, m.2%:R) | m <- envy] [seq (limit_of y.1, y.2%:~R) | y <- used]).
- by move=> _ /mapP[m _ ->]; rewrite ler0n.
- move=> _ /mapP[y /signs/orP[y0|/(map_f wall_of) t] ->]; last by apply: Or32; rewrite mem_cat t.
  by apply: Or31; rewrite ler0z; split=> //; apply/rowsP; exists y.1.
- move=> k; rewrite mem_cat; case/or3P: (small k (in_vars k)) => [/(map_f wall_of)->//|out|+ _].
    by rewrite /unlisted image_f ?orbT // inE /= inE.
  rewrite -(lerz0 R) intrD mulrNz !totalE; apply: le_trans.
  rewrite !big_map ler_sub ?ler_sum // => [m _|y _]; last by rewrite countsE intrM whole_nat.
  by rewrite intrM intrD mulrNz !whole_nat /= /chi !inE.
apply: Or31; move: negative; rewrite -(ltrz0 R) totalE big_map; apply/le_lt_trans/ler_sum => -[r y] _.
by rewrite intrM whole_nat; case: r => [[i|e]|k] //=; rewrite inE.
Qed.

Fixpoint branches tight loose earlier (cases : seq label) :=
  if cases is l :: later then closes (l :: tight) (earlier ++ loose) /\ branches tight loose (rcons earlier l) later
  else True.

Lemma trade tight loose (more less : seq var) (cases : seq label) :
  let d k : int := (k \in more)%:R - (k \in less)%:R in
  let gain (t : var) := total vars (fun k => (in_top t.1 t.2 k)%:R * d k) in
  [&& all (fun t => 0 <= gain t) vars, has (fun t => 0 < gain t) vars,
      all (fun r => (0 < total vars (fun k => (counts r k)%:R * d k)) ==> (inl r \in loose ++ cases)) all_rows
    & all (fun k => (d k < 0) ==> (inr k \in loose ++ cases)) vars] ->
  branches tight loose [::] cases -> closes tight loose.
Proof.
move=> d gain /and4P[/allP keeps /hasP[[j f] _ gains] /allP raised /allP lowered] children.
have gainE i e : \sum_k count_form P i e k * (d k)%:~R = (gain (i, e))%:~R.
  by rewrite sum_vars; apply: eq_bigr => k _; rewrite intrM whole_nat /= /chi !inE.
apply: (@Trade _ _ _ _ _ _ _ (fun k => (d k)%:~R) (map wall_of cases)) => // [i e||w wall pushed|earlier w later].
- by rewrite gainE ler0z keeps ?in_vars.
- by exists j, f; rewrite gainE ltr0z.
- suff [l /(map_f wall_of) + ->] : exists2 l, l \in loose ++ cases & w = wall_of l.
    by rewrite map_cat mem_cat => /orP[]->.
  move: wall pushed; rewrite mem_cat => /orP[/mapP[_ /rowsP[r ->] ->]|/mapP[k _ ->]] /=.
    rewrite massE; under eq_bigr do rewrite countsE -whole_nat -intrM.
    by rewrite -sum_vars ltr0z => /(implyP (raised r (in_rows r))); exists (inl r).
  by rewrite oppr_gt0 ltrz0 => /(implyP (lowered k (in_vars k))); exists (inr k).
rewrite -[earlier ++ map _ _]/(map wall_of [::] ++ _); move: [::] children => before.
elim: earlier before cases {raised lowered} => [|v earlier IH] before [|l rest] //= [child others] [<-].
  by rewrite -map_cat.
by move/(IH _ _ others); rewrite map_rcons cat_rcons.
Qed.
End Nodes.

Tactic Notation "leaf" uconstr(envy) uconstr(used) :=
  match goal with |- closes ?R ?T ?tight ?loose => by refine (@leaf R _ _ T tight loose envy used _); vm_compute end.
Tactic Notation "trade" uconstr(more) uconstr(less) uconstr(cases) :=
  match goal with |- closes ?R ?T ?tight ?loose => refine (@trade R _ _ T tight loose more less cases _ _) end;
  [by vm_compute | do ![exact: I | apply: conj]].
