(* Finite sums of real numbers. *)
From Coq Require Import Arith Reals Lia Lra.
From HankelExact Require Import Statement.
Local Open Scope R_scope.

Lemma sum_ext n f g : (forall i, (i < n)%nat -> f i = g i) -> sum n f = sum n g.
Proof. induction n; intros H; simpl; [|rewrite IHn, H]; auto. Qed.

Lemma sum_zero n f : (forall i, (i < n)%nat -> f i = 0) -> sum n f = 0.
Proof. induction n; intros H; simpl; [|rewrite IHn, H by auto]; lra. Qed.

Lemma sum_plus n f g : sum n (fun i => f i + g i) = sum n f + sum n g.
Proof. induction n; simpl; lra. Qed.

Lemma sum_scale n c f : sum n (fun i => c * f i) = c * sum n f.
Proof. induction n; simpl; [|rewrite IHn]; lra. Qed.

Lemma sum_first n f : sum (S n) f = f O + sum n (fun i => f (S i)).
Proof. induction n; simpl in *; lra. Qed.

Lemma sum_swap m n f :
  sum m (fun i => sum n (fun j => f i j)) = sum n (fun j => sum m (fun i => f i j)).
Proof. induction m; simpl; [now rewrite sum_zero | now rewrite sum_plus, IHm]. Qed.

Lemma sum_shorten m n f :
  (m <= n)%nat -> (forall i, (m <= i < n)%nat -> f i = 0) -> sum n f = sum m f.
Proof.
  induction 1; intros Z; simpl; auto.
  rewrite IHle, Z by (intros; try apply Z; lia). lra.
Qed.

Lemma sum_single n k f :
  (k < n)%nat -> (forall i, (i < n)%nat -> i <> k -> f i = 0) -> sum n f = f k.
Proof.
  intros K Z. rewrite (sum_shorten (S k)) by (intros; try apply Z; lia).
  simpl. rewrite sum_zero by (intros; apply Z; lia). lra.
Qed.

Lemma first_nonzero n (p : nat -> R) :
  (forall i, (i < n)%nat -> p i = 0) \/
  exists m, (m < n)%nat /\ p m <> 0 /\ forall i, (i < m)%nat -> p i = 0.
Proof.
  induction n as [|n [Z|(m & ? & ?)]]; [left; lia | | right; exists m; auto].
  destruct (Req_dec (p n) 0); [left | right; exists n; auto].
  intros i ?. destruct (Nat.eq_dec i n); [now subst | apply Z; lia].
Qed.

Lemma last_nonzero n (p : nat -> R) :
  (forall i, (i < n)%nat -> p i = 0) \/
  exists m, (m < n)%nat /\ p m <> 0 /\ forall i, (m < i < n)%nat -> p i = 0.
Proof.
  induction n as [|n IH]; [left; lia|].
  destruct (Req_dec (p n) 0); [|right; exists n; repeat split; auto; lia].
  destruct IH as [Z|(m & ? & ? & Z)]; [left | right; exists m; repeat split; auto];
    intros i ?; (destruct (Nat.eq_dec i n); [now subst | apply Z; lia]).
Qed.

Lemma recurrent_ext r n x y :
  (forall l, (l < n)%nat -> x l = y l) -> recurrent r n x -> recurrent r n y.
Proof.
  intros E (p & N & H). exists p. split; auto. intros k K. rewrite <- (H k K).
  apply sum_ext. intros. now rewrite E by lia.
Qed.

Lemma recurrent_scale r n c x : recurrent r n x -> recurrent r n (fun l => c * x l).
Proof.
  intros (p & N & H). exists p. split; auto. intros k K.
  rewrite <- (Rmult_0_r c), <- (H k K), <- sum_scale. apply sum_ext. intros. ring.
Qed.

Lemma recurrent_short r n x : (n <= r)%nat -> recurrent r n x.
Proof. exists (fun _ => 1). split; [exists O; split; [lia | lra] | lia]. Qed.

(* Coefficients of a lower order d will do, if they hold in the windows that the order r asks for. *)
Lemma recurrent_intro d r n p x i :
  (i <= d <= r)%nat -> p i <> 0 ->
  (forall k, (k + r < n)%nat -> sum (S d) (fun i => p i * x (k + i)%nat) = 0) -> recurrent r n x.
Proof.
  intros D N H. exists (fun i => if i <=? d then p i else 0). split.
  - exists i. rewrite leb_correct by lia. split; [lia | auto].
  - intros k K. rewrite (sum_shorten (S d)); [|lia|intros; rewrite leb_correct_conv by lia; lra].
    etransitivity; [|apply (H k K)]. apply sum_ext. intros. now rewrite leb_correct by lia.
Qed.
