(* The draw: the entries hold consecutive runs of tickets. *)
From Fairlot Require Export Replay.

Fixpoint holder (ticket : Z) (weights : seq Z) :=
  if weights isn't w :: rest then 0%nat else if ticket <? w then 0%nat else (holder (ticket - w) rest).+1.

Definition draw n m (c : certificate n m) (ticket : Z) :=
  let k := holder ticket (unzip1 (ticketed c)) in
  let given := foldl (foldl (fun t (new : 'I_n * seq 'I_m) =>
    put t new.1 new.2)) (Constant [::]) (unzip2 (take k.+1 (entries c))) in
  (k, fun i : 'I_n => get given i).

Lemma holder_count weights k : all (Z.leb 0) weights ->
  count (fun t => holder (Z.of_nat t) weights == k) (iota 0 (Z.to_nat (sum id weights))) = Z.to_nat (nth 0 weights k).
Proof.
elim: weights k => [|w rest IH] k /=; first by rewrite nth_nil.
case/andP=> w0 pos; have rest0 : 0 <= sum id rest by apply: sum_ge0 => x /(all_In _ _ pos); lia.
have -> : Z.to_nat (w + sum id rest) = (Z.to_nat w + Z.to_nat (sum id rest))%nat by lia.
rewrite iotaD count_cat add0n -{2}[Z.to_nat w]addn0 iotaDl count_map.
rewrite (@eq_in_count _ _ (fun=> 0%nat == k)) => [|t]; last by rewrite mem_iota; case: Z.ltb_spec => //; lia.
rewrite [X in (_ + X)%nat](@eq_count _ _ (fun t => (holder (Z.of_nat t) rest).+1 == k)) => [|t /=]; last first.
  by case: Z.ltb_spec => [|_]; [lia | congr ((holder _ _).+1 == k); lia].
by case: k => [|k]; rewrite /= count_pred0 ?count_predT ?size_iota ?addn0 // -IH.
Qed.

Lemma draw_fair R n m (c : certificate n m) s : summarises c R s -> fair_draw R c (tickets c) (draw c).
Proof.
move=> ok; have D0 := tickets_gt0 c; exists (Z.to_nat (tickets c)); first lia.
split=> [t i|k].
  rewrite /draw /outcome; cbn [fst snd]; move: (unzip2 _) => all_changes.
  have : forall j : 'I_n, [set e in get (Constant [::]) j] = @nothing n m j by move=> j; apply/setP => e;
    rewrite ffunE !inE.
  elim: all_changes (Constant _) nothing => [|new rest IH] given A same /=; first exact: same.
  rewrite foldl_cat; apply: IH; elim: new given A same => //= x new IH given A same.
  by apply: IH => j; rewrite get_put_ord ffunE; case: (j == x.1).
have -> : #|[set t : 'I_(Z.to_nat (tickets c)) | (draw c (Z_of_int t)).1 == k]| =
  Z.to_nat (nth 0 (unzip1 (ticketed c)) k).
  rewrite -holder_count ?(weights_ge0 ok) // (weights_total ok) -val_enum_ord count_map cardsE cardE -size_filter enumT.
  by congr size; apply: eq_filter => t; congr (holder _ _ == k); lia.
have w0 : 0 <= nth 0 (unzip1 (ticketed c)) k.
  by elim: (unzip1 _) k (weights_ge0 ok) => [|w ws IH] [|k] //= /andP[? /IH//]; lia.
rewrite -!whole_nat !Z2Nat.id //; last lia.
by rewrite probabilityE mulrAC divff ?mul1r // whole_eq0; lia.
Qed.
