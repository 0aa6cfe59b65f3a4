(* Sums of exponentials and damped cosines are candidates. *)
From Coq Require Import Arith List Reals Lia Lra.
From HankelExact Require Import Statement Sums.
Local Open Scope R_scope.

Definition product r s (p q : nat -> R) (m : nat) : R :=
  sum (S r) (fun i => sum (S s) (fun j => if i + j =? m then p i * q j else 0)).

Lemma product_applied r s p q x :
  sum (S (r + s)) (fun m => product r s p q m * x m) =
  sum (S r) (fun i => sum (S s) (fun j => p i * q j * x (i + j)%nat)).
Proof.
  rewrite (sum_ext _ _ (fun m => sum (S r) (fun i => sum (S s)
    (fun j => x m * if i + j =? m then p i * q j else 0)))).
  - rewrite sum_swap. apply sum_ext. intros i I. rewrite sum_swap. apply sum_ext. intros j J.
    rewrite (sum_single _ (i + j)), Nat.eqb_refl; [ring | lia |].
    intros m _ ?. destruct (Nat.eqb_spec (i + j) m); [lia | ring].
  - intros. unfold product. rewrite Rmult_comm, <- sum_scale. apply sum_ext. intros. now rewrite sum_scale.
Qed.

Lemma product_nonzero r s p q :
  (exists i, (i <= r)%nat /\ p i <> 0) -> (exists j, (j <= s)%nat /\ q j <> 0) ->
  exists m, (m <= r + s)%nat /\ product r s p q m <> 0.
Proof.
  intros (i0 & ? & Pi) (j0 & ? & Qj).
  destruct (first_nonzero (S r) p) as [Z|(a & ? & ? & Pz)]; [destruct Pi; apply Z; lia|].
  destruct (first_nonzero (S s) q) as [Z|(b & ? & ? & Qz)]; [destruct Qj; apply Z; lia|].
  exists (a + b)%nat. split; [lia|]. unfold product.
  rewrite (sum_single _ a), (sum_single _ b), Nat.eqb_refl; auto using Rmult_integral_contrapositive_currified.
  - intros j _ ?. destruct (Nat.eqb_spec (a + j) (a + b)); [lia | auto].
  - intros i _ ?. apply sum_zero. intros j _. destruct (Nat.eqb_spec (i + j) (a + b)); auto.
    destruct (lt_dec i a); [rewrite Pz by lia | rewrite Qz by lia]; ring.
Qed.

Lemma recurrent_plus r s n x y :
  recurrent r n x -> recurrent s n y -> recurrent (r + s) n (fun l => x l + y l).
Proof.
  intros (p & Np & X) (q & Nq & Y). exists (product r s p q). split; [now apply product_nonzero|].
  intros k K. rewrite product_applied.
  rewrite (sum_ext _ _ (fun i => sum (S s) (fun j => q j * (p i * x (k + j + i)%nat)))).
  - rewrite sum_swap. apply sum_zero. intros. rewrite sum_scale, X by lia. ring.
  - intros i I. etransitivity; [|apply Rplus_0_r].
    rewrite <- (Rmult_0_r (p i)), <- (Y (k + i)%nat), <- sum_scale, <- sum_plus by lia.
    apply sum_ext. intros j _. replace (k + j + i)%nat with (k + i + j)%nat by lia.
    rewrite Nat.add_assoc. ring.
Qed.

Lemma recurrent_exponential n a z : recurrent 1 n (fun l => a * z ^ l).
Proof.
  exists (fun i => nth i (- z :: 1 :: nil) 0). split; [exists 1%nat; simpl; split; [lia | lra]|].
  intros. simpl. rewrite !pow_add. ring.
Qed.

Lemma recurrent_cosine n a m angle phase :
  recurrent 2 n (fun l => a * m ^ l * cos (angle * INR l + phase)).
Proof.
  exists (fun i => nth i (m * m :: - 2 * m * cos angle :: 1 :: nil) 0).
  split; [exists 2%nat; simpl; split; [lia | lra]|].
  intros k _. cbn [sum nth]. rewrite !pow_add, !plus_INR. set (t := angle * (INR k + INR 1) + phase).
  replace (angle * (INR k + INR 0) + phase) with (t - angle) by (unfold t; simpl; ring).
  replace (angle * (INR k + INR 2) + phase) with (t + angle) by (unfold t; simpl; ring).
  rewrite cos_minus, (cos_plus t). ring.
Qed.

Lemma recurrent_signal n terms : recurrent (modes terms) n (signal terms).
Proof.
  induction terms as [|[a z|a m angle phase] rest IH].
  - exists (fun _ => 1). split; [exists O; split; [lia | lra] | intros; simpl; ring].
  - apply (recurrent_plus 1 _ _ _ _ (recurrent_exponential n a z) IH).
  - apply (recurrent_plus 2 _ _ _ _ (recurrent_cosine n a m angle phase) IH).
Qed.

Theorem exponential_sums : exponential_sums_are_candidates.
Proof.
  intros P terms c Modes Offset. exists c. split; auto.
  apply (recurrent_ext _ _ (signal terms)); [intros; ring|].
  unfold order. destruct (andb _ _); [now apply recurrent_short|].
  destruct (recurrent_signal (size P) terms) as (p & (i & ? & N) & H').
  apply (recurrent_intro (modes terms) _ _ p _ i); auto. intros. apply H'. lia.
Qed.
