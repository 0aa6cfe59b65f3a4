(* A Hankel matrix has rank at most r, below its shorter side, exactly if its sequence is recurrent. *)
From Coq Require Import Arith Bool Reals Lia Lra.
From HankelExact Require Import Statement Sums.
Local Open Scope R_scope.

Lemma finite_choice (P : nat -> (nat -> R) -> Prop) n :
  (forall k, (k < n)%nat -> exists v, P k v) -> exists V, forall k, (k < n)%nat -> P k (V k).
Proof.
  induction n; intros H; [exists (fun _ _ => 0); lia|].
  destruct IHn as [V HV], (H n) as [v Hv]; auto.
  exists (fun k => if k =? n then v else V k). intros k K.
  destruct (Nat.eqb_spec k n); [now subst | apply HV; lia].
Qed.

(* r equations in r + 1 unknowns. Eliminate one unknown with the last equation. *)
Lemma underdetermined r : forall A : nat -> nat -> R, exists c,
  (exists t, (t <= r)%nat /\ c t <> 0) /\ forall i, (i < r)%nat -> sum (S r) (fun t => c t * A i t) = 0.
Proof.
  induction r; intros A; [exists (fun _ => 1); split; [exists O; split; [lia | lra] | lia]|].
  destruct (first_nonzero (S r) (fun i => A i O)) as [Z|(m & M & Pivot & _)].
  - exists (fun t => match t with O => 1 | _ => 0 end). split; [exists O; split; [lia | lra]|].
    intros. rewrite sum_first, sum_zero, Z by (auto; intros; ring). ring.
  - set (B i t := A i (S t) - A i O / A m O * A m (S t)).
    destruct (IHr (fun i => B (if i =? m then r else i))) as (c & (t & ? & ?) & H').
    exists (fun t => match t with O => - sum (S r) (fun u => c u * A m (S u)) / A m O | S u => c u end).
    split; [exists (S t); split; [lia | auto]|]. intros i I.
    transitivity (sum (S r) (fun u => c u * B i u)).
    + rewrite sum_first. symmetry.
      rewrite (sum_ext _ _ (fun u => c u * A i (S u) + - (A i O / A m O) * (c u * A m (S u))))
        by (intros; unfold B; ring).
      rewrite sum_plus, sum_scale. now field.
    + destruct (Nat.eq_dec i m) as [->|]; [apply sum_zero; intros; unfold B; now field|].
      destruct (Nat.eq_dec i r) as [->|].
      * specialize (H' m ltac:(lia)). now rewrite Nat.eqb_refl in H'.
      * specialize (H' i ltac:(lia)). now destruct (Nat.eqb_spec i m).
Qed.

Section Columns.
  Variables (r m : nat) (U : nat -> nat -> R).

  Definition spanned (g : nat -> R) :=
    exists v, forall j, (j < m)%nat -> g j = sum r (fun i => U j i * v i).

  Lemma spanned_ext f g : (forall j, (j < m)%nat -> f j = g j) -> spanned f -> spanned g.
  Proof. intros E [v H]. exists v. intros. rewrite <- E; auto. Qed.

  Lemma spanned_column i g : (i < r)%nat -> (forall j, U j i = g j) -> spanned g.
  Proof.
    intros I E. exists (fun t => if t =? i then 1 else 0). intros.
    rewrite (sum_single _ i), Nat.eqb_refl, E; [ring | auto |].
    intros t _ ?. destruct (Nat.eqb_spec t i); [lia | ring].
  Qed.

  Lemma combine n c (V : nat -> nat -> R) j :
    sum n (fun t => c t * sum r (fun i => U j i * V t i)) =
    sum r (fun i => U j i * sum n (fun t => c t * V t i)).
  Proof.
    rewrite (sum_ext _ _ (fun t => sum r (fun i => c t * (U j i * V t i)))) by (intros; now rewrite sum_scale).
    rewrite sum_swap. apply sum_ext. intros. rewrite <- sum_scale. apply sum_ext. intros. ring.
  Qed.

  Lemma spanned_sum n c g :
    (forall t, (t < n)%nat -> spanned (g t)) -> spanned (fun j => sum n (fun t => c t * g t j)).
  Proof.
    intros [V H]%finite_choice. exists (fun i => sum n (fun t => c t * V t i)). intros.
    rewrite <- combine. apply sum_ext. intros. now rewrite H.
  Qed.

  Lemma spanned_dependent g : (forall t, (t < S r)%nat -> spanned (g t)) -> exists c,
    (exists t, (t <= r)%nat /\ c t <> 0) /\ forall j, (j < m)%nat -> sum (S r) (fun t => c t * g t j) = 0.
  Proof.
    intros [V H]%finite_choice. destruct (underdetermined r (fun i t => V t i)) as (c & N & Z).
    exists c. split; auto. intros j J.
    rewrite (sum_ext _ _ (fun t => c t * sum r (fun i => U j i * V t i))) by (intros; now rewrite H).
    rewrite combine. apply sum_zero. intros. rewrite Z by auto. ring.
  Qed.

  Lemma spanned_rank n H : (forall k, (k < n)%nat -> spanned (fun j => H j k)) -> rank_at_most r m n H.
  Proof. intros [V E]%finite_choice. exists U, (fun i k => V k i). auto. Qed.
End Columns.

Definition residual (x : nat -> R) d (p : nat -> R) k := sum (S d) (fun i => p i * x (k + i)%nat).

Lemma true_order x r p i : (i <= r)%nat -> p i <> 0 ->
  exists d, (d <= r)%nat /\ p d <> 0 /\ forall k, residual x d p k = residual x r p k.
Proof.
  intros I N. destruct (last_nonzero (S r) p) as [Z|(d & ? & ? & Z)]; [destruct N; apply Z; lia|].
  exists d. repeat split; [lia | auto |]. intros. symmetry.
  apply sum_shorten; [lia|]. intros. rewrite Z by lia. ring.
Qed.

(* The first d and the last r - d columns span the others. *)
Lemma recurrent_low_rank r m n x :
  (r < n)%nat -> recurrent r (m + n - 1) x -> rank_at_most r m n (fun j k => x (j + k)%nat).
Proof.
  intros N (p & (i & I & Pi) & Rec). destruct (true_order x r p i I Pi) as (d & D & Pd & Same).
  apply (spanned_rank _ _ (fun j i => x (j + if i <? d then i else n - r + i)%nat)).
  induction k as [k IH] using lt_wf_ind. intros K.
  destruct (Nat.ltb_spec k d) as [Early|]; [|destruct (le_lt_dec (n - r + d) k)].
  - apply (spanned_column _ _ _ k); [lia|]. apply Nat.ltb_lt in Early. now rewrite Early.
  - apply (spanned_column _ _ _ (k - (n - r))); [lia|]. intros.
    destruct (Nat.ltb_spec (k - (n - r)) d); [|f_equal]; lia.
  - eapply spanned_ext, (spanned_sum _ _ _ d (fun t => - / p d * p t) (fun t j => x (j + (k - d + t))%nat)).
    2: intros; apply IH; lia.
    intros j J. cbv beta. assert (Z : residual x d p (j + (k - d)) = 0) by (rewrite Same; apply Rec; lia).
    unfold residual in Z. simpl in Z. replace (j + (k - d) + d)%nat with (j + k)%nat in Z by lia.
    rewrite (sum_ext _ _ (fun t => - / p d * (p t * x (j + (k - d) + t)%nat)))
      by (intros; rewrite Nat.add_assoc; ring).
    rewrite sum_scale. replace (sum d _) with (- (p d * x (j + k)%nat)) by lra. now field.
Qed.

(* What obeys a recurrence of order d, and starts with d zeros, stays 0. So does a sum of its shifts. *)
Lemma stays_zero x d p c m :
  p d <> 0 -> (forall k, (k < m)%nat -> residual x d p k = 0) ->
  let a j := sum d (fun t => c t * x (j + t)%nat) in
  (forall j, (j < d)%nat -> a j = 0) -> forall j, (j < m)%nat -> a j = 0.
Proof.
  intros Pd Rec a Start. induction j as [j IH] using lt_wf_ind. intros J.
  destruct (lt_dec j d); auto. assert (Z : residual a d p (j - d) = 0).
  { unfold residual, a.
    rewrite (sum_ext _ _ (fun i => sum d (fun t => c t * (p i * x (j - d + t + i)%nat)))).
    - rewrite sum_swap. apply sum_zero. intros t T. rewrite sum_scale.
      apply Rmult_eq_0_compat_l, Rec. lia.
    - intros i _. rewrite <- sum_scale. apply sum_ext. intros t _. rewrite (Nat.add_shuffle0 _ i). ring. }
  unfold residual in Z. simpl in Z. rewrite sum_zero in Z by (intros; rewrite IH by lia; ring).
  replace (j - d + d)%nat with j in Z by lia. apply (Rmult_eq_reg_l (p d)); lra.
Qed.

(* Take a recurrence of order d that holds in the first m windows, and first fails in window k. The first
   d columns, and r + 1 - d columns of its residuals, are dependent. Those of the residuals are
   triangular, so the first d are dependent, which gives a recurrence of a lower order. *)
Lemma lengthen r m n U x :
  (r < m)%nat -> (forall k, (k < n)%nat -> spanned r m U (fun j => x (j + k)%nat)) ->
  forall d p, (d <= r)%nat -> p d <> 0 -> (forall k, (k < m)%nat -> residual x d p k = 0) ->
  recurrent r (m + n - 1) x.
Proof.
  intros M Span. induction d as [d IH] using lt_wf_ind. intros p D Pd Rec.
  destruct (first_nonzero (m + n - 1 - r) (residual x d p)) as [Z|(k & K & Fails & Before)].
  { apply (recurrent_intro d _ _ p _ d); auto. intros. apply Z. lia. }
  assert (m <= k)%nat by (apply Nat.nlt_ge; auto).
  set (g t j := if t <? d then x (j + t)%nat else residual x d p (j + (k + 1 - m + (t - d)))).
  destruct (spanned_dependent r m U g) as (c & (t0 & T0 & C0) & Dependent).
  { intros t T. unfold g. destruct (Nat.ltb_spec t d); [apply Span; lia|].
    apply spanned_sum. intros i I. eapply spanned_ext, (Span (k + 1 - m + (t - d) + i)%nat); [|lia].
    intros. simpl. f_equal. lia. }
  assert (Head : forall j, sum d (fun t => c t * g t j) = sum d (fun t => c t * x (j + t)%nat)).
  { intros. apply sum_ext. intros t T%Nat.ltb_lt. unfold g. now rewrite T. }
  assert (Zero : forall j, (j < m)%nat -> sum d (fun t => c t * x (j + t)%nat) = 0).
  { apply (stays_zero x d p c m Pd Rec). intros j J. rewrite <- Head, <- (Dependent j) by lia.
    symmetry. apply sum_shorten; [lia|]. intros t T. unfold g.
    destruct (Nat.ltb_spec t d); [lia|]. rewrite Before by lia. ring. }
  destruct (last_nonzero (S r) c) as [Z|(s & ? & Cs & After)]; [destruct C0; apply Z; lia|].
  destruct (lt_dec s d).
  - apply (IH s) with (p := c); auto; [lia|]. intros j J. rewrite <- (Zero j J). symmetry.
    apply sum_shorten; [lia|]. intros. rewrite After by lia. ring.
  - exfalso. specialize (Dependent (m - 1 - (s - d))%nat ltac:(lia)).
    rewrite (sum_shorten (S s)) in Dependent by (intros; try rewrite After by lia; lia || ring).
    cbn [sum] in Dependent. rewrite (sum_shorten d), Head, Zero in Dependent; try lia.
    + unfold g in Dependent. destruct (Nat.ltb_spec s d); [lia|].
      replace (m - 1 - (s - d) + (k + 1 - m + (s - d)))%nat with k in Dependent by lia.
      apply Fails, (Rmult_eq_reg_l (c s)); lra.
    + intros t T. unfold g. destruct (Nat.ltb_spec t d); [lia|]. rewrite Before by lia. ring.
Qed.

Lemma low_rank_recurrent r m n x :
  (r < m)%nat -> (r < n)%nat -> rank_at_most r m n (fun j k => x (j + k)%nat) -> recurrent r (m + n - 1) x.
Proof.
  intros M N (U & V & E).
  assert (Span : forall k, (k < n)%nat -> spanned r m U (fun j => x (j + k)%nat))
    by (intros k K; exists (fun i => V i k); auto).
  destruct (spanned_dependent r m U (fun t j => x (j + t)%nat)) as (p & (i & I & Pi) & Rec).
  { intros. apply Span. lia. }
  destruct (true_order x r p i I Pi) as (d & D & Pd & Same).
  apply (lengthen r m n U x M Span d p D Pd). intros. rewrite Same. now apply Rec.
Qed.

Lemma full_rank r m n H : (Nat.min m n <= r)%nat -> rank_at_most r m n H.
Proof.
  intros R. destruct (le_lt_dec n r).
  - apply (spanned_rank _ _ H). intros k K. apply (spanned_column _ _ _ k); [lia | auto].
  - exists (fun j i => if i =? j then 1 else 0), H. intros j k J K.
    rewrite (sum_single _ j), Nat.eqb_refl; [ring | lia |].
    intros i _ ?. destruct (Nat.eqb_spec i j); [lia | ring].
Qed.

Lemma rank_by_position P r x :
  rank_at_most r (rows P) (columns P) (fun j k => x (position P j k)) <->
  rank_at_most r (rows P) (columns P) (fun j k => x (j + k)%nat).
Proof.
  unfold position. destruct (structure P); [reflexivity|].
  split; intros (U & V & E); exists U, (fun i k => V i (columns P - 1 - k)%nat);
    intros; rewrite <- E by lia; f_equal; lia.
Qed.

Theorem low_rank : candidates_are_the_matrices_of_low_rank.
Proof.
  intros P x M N.
  enough (E : forall y, recurrent (order P) (size P) y <->
    rank_at_most (rank P) (rows P) (columns P) (fun j k => y (position P j k))).
  { split; intros (c & ? & H'); exists c; (split; [auto | now apply (E (fun l => x l - c))]). }
  intros y. rewrite rank_by_position. unfold order.
  destruct (Nat.ltb_spec 1 (Nat.min (rows P) (columns P))); [|lia].
  destruct (Nat.leb_spec (Nat.min (rows P) (columns P)) (rank P)); simpl; split.
  - auto using full_rank.
  - auto using recurrent_short.
  - apply recurrent_low_rank. lia.
  - apply low_rank_recurrent; lia.
Qed.
