(* What the program is built from: sums of binary integers, tables indexed by numbers, and common denominators. *)
From Coq Require Export ZArith.
From Fairlot Require Export Promise Compatibility.
From mathcomp Require Export zify.
Open Scope Z_scope.

Notation In := List.In.

Lemma all_In T (P : pred T) s : reflect (forall x, In x s -> P x) (all P s).
Proof.
elim: s => [|y s IH] /=; first by left.
by apply: (iffP andP) => [[Py /IH Ps] x [<-|/Ps]|all] //; split; [|apply/IH => x xs]; apply: all; auto.
Qed.

Lemma has_In T (P : pred T) s : reflect (exists2 x, In x s & P x) (has P s).
Proof.
by apply: (iffP idP) => [/List.existsb_exists[x []]|[x xs Px]]; [exists x | apply/List.existsb_exists; exists x].
Qed.

Lemma mem_In (T : eqType) (x : T) s : reflect (In x s) (x \in s).
Proof. by rewrite -has_pred1; apply: (iffP (has_In _ _)) => [[y + /eqP<-]|xs] //; exists x => /=. Qed.

Lemma le_via a b c : a <= b -> b <= c -> a <= c. Proof. exact: Z.le_trans. Qed.

(** Sums *)

Fixpoint sum T (f : T -> Z) s := if s is x :: rest then f x + sum f rest else 0.
Definition only (b : bool) z := if b then z else 0.

Section Sums.
Variables T S : Type.
Implicit Types (f g : T -> Z) (s : seq T).

Lemma sum_le f g s : (forall x, In x s -> f x <= g x) -> sum f s <= sum g s.
Proof. by elim: s => //= x s IH le; apply: Z.add_le_mono; auto. Qed.
Lemma sum_eq f g s : (forall x, In x s -> f x = g x) -> sum f s = sum g s.
Proof. by elim: s => //= x s IH E; rewrite E ?IH; auto. Qed.
Lemma sum_zero f s : (forall x, In x s -> f x = 0) -> sum f s = 0.
Proof. by elim: s => //= x s IH E; rewrite E ?IH; auto. Qed.
Lemma sum_ge0 f s : (forall x, In x s -> 0 <= f x) -> 0 <= sum f s.
Proof. by move/sum_le; rewrite sum_zero. Qed.
Lemma sum_add f g s : sum (fun x => f x + g x) s = sum f s + sum g s.
Proof. by elim: s => //= x s ->; lia. Qed.
Lemma sum_sub f g s : sum (fun x => f x - g x) s = sum f s - sum g s.
Proof. by elim: s => //= x s ->; lia. Qed.
Lemma sum_scale a f s : sum (fun x => a * f x) s = a * sum f s.
Proof. by elim: s => /= [|x s ->]; lia. Qed.
Lemma sum_cat f s t : sum f (s ++ t) = sum f s + sum f t.
Proof. by elim: s => //= x s ->; lia. Qed.
Lemma sum_map f (h : S -> T) t : sum f (map h t) = sum (fun y => f (h y)) t.
Proof. by elim: t => //= y t ->. Qed.
Lemma sum_filter f (P : pred T) s : sum f (filter P s) = sum (fun x => only (P x) (f x)) s.
Proof. by elim: s => //= x s <-; case: (P x). Qed.
Lemma sum_count (P : pred T) s : sum (fun x => only (P x) 1) s = Z.of_nat (count P s).
Proof.
by elim: s => // x s; rewrite [sum _ (_ :: _)]/= => ->; rewrite [count _ (_ :: _)]/=; case: (P x); rewrite /only; lia.
Qed.
Lemma sum_term f s x : (forall y, In y s -> 0 <= f y) -> In x s -> f x <= sum f s.
Proof.
elim: s => //= y s IH f0; have fs z : In z s -> 0 <= f z by auto.
by have := sum_ge0 fs; have := f0 y (or_introl erefl) => ? ? [<-|/(IH fs)]; lia.
Qed.
End Sums.

Lemma sum_swap T S (f : T -> S -> Z) s t : sum (fun x => sum (f x) t) s = sum (fun y => sum (f^~ y) s) t.
Proof. by elim: s => /= [|x s ->]; [rewrite sum_zero | rewrite sum_add]. Qed.

Lemma sum_big T (f : T -> Z) s : sum f s = (\sum_(x <- s) f x)%R.
Proof. by elim: s => [|x s IH]; rewrite ?big_nil ?big_cons -?IH. Qed.

Lemma sum_perm (T : eqType) (f : T -> Z) s t : perm_eq s t -> sum f s = sum f t.
Proof. by rewrite !sum_big; apply: perm_big. Qed.

(* `lia`, after each sum in the goal is replaced by a variable: it does not see that two sums are convertible. *)
Ltac by_sums := repeat match goal with |- context [sum ?f ?s] => move: (sum f s) => ? end; lia.

(** The numbers below n, and sets of them *)

Definition ordinal_below n k : option 'I_n :=
  (if (k < n)%nat as b return (k < n)%nat = b -> _ then fun small => Some (Ordinal small) else fun=> None) erefl.
Definition every n : seq 'I_n := pmap (ordinal_below n) (iota 0 n).
Definition among n (s : seq 'I_n) (e : 'I_n) := has (fun f : 'I_n => eqn e f) s.
Fixpoint distinct n (s : seq 'I_n) :=
  if s is e :: rest then if among rest e then distinct rest else e :: distinct rest else s.

Section Ordinals.
Variable n : nat.
Implicit Types (e : 'I_n) (s : seq 'I_n) (f : 'I_n -> Z).

(* mathcomp's own list is the same, but does not compute within Coq. *)
Lemma everyE : every n = ord_enum n.
Proof. by apply: eq_pmap => k; rewrite -insub_eqE. Qed.
Lemma mem_every e : e \in every n. Proof. by rewrite everyE mem_ord_enum. Qed.
Lemma in_every e : In e (every n). Proof. exact/mem_In/mem_every. Qed.
Lemma uniq_every : uniq (every n). Proof. by rewrite everyE ord_enum_uniq. Qed.
Lemma size_every : size (every n) = n. Proof. by rewrite everyE -(size_map val) val_ord_enum size_iota. Qed.
Lemma nth_every e0 e : nth e0 (every n) e = e.
Proof. by apply: val_inj; rewrite -(nth_map _ 0%nat) ?size_every // everyE val_ord_enum nth_iota. Qed.
Lemma everyP (P : pred 'I_n) : reflect (forall e, P e) (all P (every n)).
Proof. by apply: (iffP allP) => all e *; apply: all; rewrite ?mem_every. Qed.
Lemma amongE s e : among s e = (e \in s). Proof. by elim: s => //= f s ->. Qed.
Lemma distinctE s : distinct s = undup s. Proof. by elim: s => //= e s ->; rewrite amongE. Qed.

Lemma sum_every f s : uniq s -> sum f s = sum (fun e => only (e \in s) (f e)) (every n).
Proof.
move=> us; rewrite -sum_filter; apply/sum_perm/uniq_perm; rewrite ?filter_uniq ?uniq_every // => e.
by rewrite mem_filter mem_every andbT.
Qed.

Lemma sum_single f e : sum (fun k => only (k == e) (f k)) (every n) = f e.
Proof. by rewrite -[RHS]Z.add_0_r -[RHS]/(sum f [:: e]) [RHS]sum_every //; apply: sum_eq => k; rewrite inE. Qed.

Lemma sum_ord f : sum f (every n) = (\sum_e f e)%R.
Proof.
by rewrite sum_big; apply/perm_big/uniq_perm; rewrite ?uniq_every ?index_enum_uniq // => e;
  rewrite mem_every mem_index_enum.
Qed.

Lemma sum_nat (g : 'I_n -> nat) : Z.of_nat (\sum_e g e) = sum (fun e => Z.of_nat (g e)) (every n).
Proof. by rewrite sum_ord; apply: big_morph => // a b; apply: Nat2Z.inj_add. Qed.

Lemma sum_card (X : {set 'I_n}) : Z.of_nat #|X| = sum (fun e => only (e \in X) 1) (every n).
Proof. by rewrite -sum1_card big_mkcond sum_nat; apply: sum_eq => e _; case: ifP. Qed.
End Ordinals.
Global Opaque every.

(** Tables: binary tries that hold a value for every number *)

Inductive table T := Constant of T | Fork of T & table T & table T.

Fixpoint get T (t : table T) (k : nat) := match t with
  | Constant v => v
  | Fork v l r => if eqn k 0 then v else get (if odd k then l else r) k./2
  end.

Fixpoint put_within T (fuel : nat) (t : table T) (k : nat) (new : T) :=
  let: (v, l, r) := match t with Constant v => (v, t, t) | Fork v l r => (v, l, r) end in
  if eqn k 0 then Fork new l r else if fuel isn't fuel.+1 then t else
  if odd k then Fork v (put_within fuel l k./2 new) r else Fork v l (put_within fuel r k./2 new).
Definition put T (t : table T) k new := put_within k t k new.

Lemma get_put T (t : table T) k new j : get (put t k new) j = if j == k then new else get t j.
Proof.
suff: forall fuel, (k <= fuel)%nat -> get (put_within fuel t k new) j = if j == k then new else get t j by apply.
move=> fuel; elim: fuel t k j => [|fuel IH] t k j le.
  have -> : k = 0%nat by lia.
  by case: t => [v|v l r] /=; rewrite eqnE; case: eqP => //; case: odd.
have half : (k./2 <= fuel)%nat by lia.
case: t => [v|v l r] /=; rewrite eqnE; case: (k =P 0%nat) => k0; try case ok: (odd k); rewrite /= eqnE;
  case: (j =P 0%nat) => j0; case oj: (odd j); rewrite ?IH //; do ![case: eqP => // ?]; lia.
Qed.
Global Opaque put.

Lemma get_put_ord T n (t : table T) (k j : 'I_n) new : get (put t k new) j = if j == k then new else get t j.
Proof. exact: get_put. Qed.

(* The table of f on the listed keys. *)
Definition tabulate T n default (f : 'I_n -> T) keys :=
  foldr (fun (k : 'I_n) t => put t k (f k)) (Constant default) keys.

Lemma get_tabulate T n (default : T) f keys (k : 'I_n) :
  get (tabulate default f keys) k = if k \in keys then f k else default.
Proof. by elim: keys => //= j keys IH; rewrite get_put_ord IH inE; case: eqP => [->|]. Qed.

Lemma get_every T n (default : T) f (k : 'I_n) : get (tabulate default f (every n)) k = f k.
Proof. by rewrite get_tabulate mem_every. Qed.

(* The table of a list's entries, by position. *)
Fixpoint positions_from T default (k : nat) (s : seq T) :=
  if s is x :: rest then put (positions_from default k.+1 rest) k x else Constant default.
Definition positions T default (s : seq T) := positions_from default 0 s.

Lemma get_positions T (default : T) s k : get (positions default s) k = nth default s k.
Proof.
rewrite /positions -[k in LHS]add0n; elim: s 0%nat k => [|x s IH] j [|k] //=; rewrite get_put ?addn0 ?eqxx //.
by rewrite -addSnnS IH; case: eqP => //; lia.
Qed.

Definition add_to n (keys : seq 'I_n) a (t : table Z) := foldr (fun (k : 'I_n) t => put t k (get t k + a)) t keys.

Lemma get_add_to n keys a t (k : 'I_n) : uniq keys -> get (add_to keys a t) k = get t k + only (k \in keys) a.
Proof.
elim: keys k => [|j keys IH] k /=; first lia.
by case/andP=> /negbTE new u; rewrite get_put_ord inE !IH // new; case: eqP => [->|] //=; lia.
Qed.

(** Fractions as integers over a common denominator, and integers in an ordered field *)

Definition common (s : seq fraction) := foldl (fun d q => Z.lcm d (Zpos (denominator q))) 1 s.
Definition over d q := numerator q * (d / Zpos (denominator q)).

Lemma commonP s : 0 < common s /\ forall q, In q s -> Z.divide (Zpos (denominator q)) (common s).
Proof.
elim/last_ind: s => [|s last [pos IH]] //; rewrite /common -cats1 foldl_cat -/(common s) /=; split.
  have := Z.lcm_nonneg (common s) (Zpos (denominator last)); have := Z.lcm_eq_0 (common s) (Zpos (denominator last));
    lia.
move=> q /(List.in_app_or s)[/IH|[<-|//]]; last exact: Z.divide_lcm_r.
by move/Z.divide_trans; apply; apply: Z.divide_lcm_l.
Qed.

Section Whole.
Local Open Scope ring_scope.
Variable R : realFieldType.
Notation whole := (@whole R).

Lemma whole0 : whole Z0 = 0. Proof. by []. Qed.
Lemma whole1 : whole (Zpos xH) = 1. Proof. by []. Qed.
Lemma wholeD a b : whole (Z.add a b) = whole a + whole b.
Proof. by rewrite /Promise.whole -intrD; congr _%:~R; lia. Qed.
Lemma wholeM a b : whole (Z.mul a b) = whole a * whole b.
Proof. by rewrite /Promise.whole -intrM; congr _%:~R; lia. Qed.
Lemma wholeN a : whole (Z.opp a) = - whole a.
Proof. by rewrite /Promise.whole -mulrNz; congr _%:~R; lia. Qed.
Lemma wholeB a b : whole (Z.sub a b) = whole a - whole b.
Proof. by rewrite -wholeN -wholeD. Qed.
Lemma whole_nat k : whole (Z.of_nat k) = k%:R.
Proof. by rewrite /Promise.whole (_ : int_of_Z _ = k) //; lia. Qed.
Lemma whole_N (k : N) : whole (Z.of_N k) = (k : nat)%:R.
Proof. by rewrite -whole_nat; congr whole; lia. Qed.
Lemma whole_le a b : (whole a <= whole b) = Z.leb a b.
Proof. by rewrite ler_int; lia. Qed.
Lemma whole_lt a b : (whole a < whole b) = Z.ltb a b.
Proof. by rewrite ltr_int; lia. Qed.
Lemma whole_ge0 a : (0 <= whole a) = Z.leb 0 a. Proof. exact: (whole_le 0). Qed.
Lemma whole_gt0 a : (0 < whole a) = Z.ltb 0 a. Proof. exact: (whole_lt 0). Qed.
Lemma whole_eq0 a : (whole a == 0) = Z.eqb a 0.
Proof. by rewrite intr_eq0; lia. Qed.
Lemma whole_only b a : whole (only b a) = b%:R * whole a.
Proof. by case: b; rewrite ?mul1r ?mul0r. Qed.
Lemma whole_sum T (f : T -> Z) s : whole (sum f s) = \sum_(x <- s) whole (f x).
Proof. by rewrite sum_big; apply: big_morph => //; apply: wholeD. Qed.
Lemma whole_every n (f : 'I_n -> Z) : whole (sum f (every n)) = \sum_e whole (f e).
Proof. by rewrite sum_ord; apply: big_morph => //; apply: wholeD. Qed.

Lemma common_gt0 s : 0 < whole (common s).
Proof. by rewrite whole_gt0; case: (commonP s); lia. Qed.

Lemma whole_over s q : In q s -> whole (over (common s) q) = whole (common s) * exactly q.
Proof.
case/(commonP s).2 => k ->; rewrite /over Z.div_mul // !wholeM /exactly [RHS]mulrCA mulfK //.
by rewrite whole_eq0.
Qed.
End Whole.
