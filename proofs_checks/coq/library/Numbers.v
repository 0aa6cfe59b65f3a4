(* Big integers, big fractions and lists of them, with the real numbers that they stand for. *)
From Coq Require Import List QArith Qminmax Qreals Reals Lia Lra.
From Bignums Require Import BigZ BigQ.
From HankelExact Require Import Statement Sums.
Import ListNotations.
Local Open Scope R_scope.

Definition zr (a : bigZ) : R := IZR (BigZ.to_Z a).
Definition qr (a : bigQ) : R := Q2R (BigQ.to_Q a).

Lemma zr_0 : zr 0%bigZ = 0.
Proof. reflexivity. Qed.
Lemma zr_add a b : zr (a + b)%bigZ = zr a + zr b.
Proof. unfold zr. now rewrite BigZ.spec_add, plus_IZR. Qed.
Lemma zr_mul a b : zr (a * b)%bigZ = zr a * zr b.
Proof. unfold zr. now rewrite BigZ.spec_mul, mult_IZR. Qed.
Lemma zr_square a : zr (BigZ.square a) = zr a * zr a.
Proof. unfold zr. now rewrite BigZ.spec_square, mult_IZR. Qed.
Lemma zr_opp a : zr (- a)%bigZ = - zr a.
Proof. unfold zr. now rewrite BigZ.spec_opp, opp_IZR. Qed.
Lemma zr_abs a : zr (BigZ.abs a) = Rabs (zr a).
Proof. unfold zr. now rewrite BigZ.spec_abs, abs_IZR. Qed.

Definition is_positive (a : bigZ) := BigZ.ltb 0 a.
Lemma is_positive_sound a : is_positive a = true -> 0 < zr a.
Proof. unfold is_positive. rewrite BigZ.spec_ltb, Z.ltb_lt. apply IZR_lt. Qed.

Definition is_zero (a : bigZ) := BigZ.eqb a 0.
Lemma is_zero_spec a : is_zero a = true <-> zr a = 0.
Proof.
  unfold is_zero, zr. rewrite BigZ.spec_eqb, Z.eqb_eq. split; [now intros -> | apply eq_IZR].
Qed.

Lemma qr_whole a : qr (BigQ.Qz a) = zr a.
Proof. unfold qr, zr, Q2R. simpl. lra. Qed.
Lemma qr_0 : qr 0%bigQ = 0.
Proof. apply (qr_whole 0%bigZ). Qed.
Lemma qr_of_Q a : qr (BigQ.of_Q a) = Q2R a.
Proof. apply Qeq_eqR, BigQ.spec_of_Q. Qed.
Lemma qr_add a b : qr (BigQ.add_norm a b) = qr a + qr b.
Proof. unfold qr. rewrite <- Q2R_plus. apply Qeq_eqR, BigQ.spec_add_norm. Qed.
Lemma qr_sub a b : qr (a - b)%bigQ = qr a - qr b.
Proof. unfold qr. rewrite <- Q2R_minus. apply Qeq_eqR, BigQ.spec_sub. Qed.
Lemma qr_mul a b : qr (a * b)%bigQ = qr a * qr b.
Proof. unfold qr. rewrite <- Q2R_mult. apply Qeq_eqR, BigQ.spec_mul. Qed.
Lemma qr_max a b : qr a <= qr (BigQ.max a b) /\ qr b <= qr (BigQ.max a b).
Proof. split; apply Qle_Rle; rewrite BigQ.spec_max; [apply Q.le_max_l | apply Q.le_max_r]. Qed.

Definition at_most (a b : bigQ) := match BigQ.compare a b with Gt => false | _ => true end.
Lemma at_most_sound a b : at_most a b = true -> qr a <= qr b.
Proof.
  unfold at_most. rewrite BigQ.spec_compare. intros H. apply Qle_Rle, Qle_alt.
  intros E. now rewrite E in H.
Qed.

#[export] Hint Rewrite zr_0 zr_add zr_mul zr_square zr_opp zr_abs : meaning.
#[export] Hint Rewrite qr_whole qr_0 qr_of_Q qr_add qr_sub qr_mul : meaning.

(* Turn each test that passed into what it says of real numbers. *)
Ltac tests_passed :=
  repeat match goal with
  | H : (_ && _)%bool = true |- _ => apply andb_prop in H; destruct H
  | H : (_ <=? _)%nat = true |- _ => apply Nat.leb_le in H
  | H : is_positive _ = true |- _ => apply is_positive_sound in H; autorewrite with meaning in H
  | H : at_most _ _ = true |- _ => apply at_most_sound in H; autorewrite with meaning in H
  end.

(** A vector has zeros beyond its end. *)

Definition vector := list bigZ.
Definition coordinate (v : vector) (i : nat) : R := zr (nth i v 0%bigZ).

Definition scale (c : bigZ) (v : vector) : vector := map (BigZ.mul c) v.

Fixpoint add (u v : vector) : vector :=
  match u, v with
  | a :: u', b :: v' => (a + b)%bigZ :: add u' v'
  | [], _ => v
  | _, [] => u
  end.

Fixpoint convolve (u v : vector) : vector :=
  match u with [] => [] | a :: u' => add (scale a v) (0%bigZ :: convolve u' v) end.

Fixpoint dot (u v : vector) : bigZ :=
  match u, v with a :: u', b :: v' => (a * b + dot u' v')%bigZ | _, _ => 0%bigZ end.

Fixpoint inner (v : vector) (x : nat -> R) : R :=
  match v with [] => 0 | a :: v' => zr a * x O + inner v' (fun i => x (S i)) end.

Lemma coordinate_beyond v i : (length v <= i)%nat -> coordinate v i = 0.
Proof. intros. unfold coordinate. now rewrite nth_overflow. Qed.

Lemma coordinate_scale c v i : coordinate (scale c v) i = zr c * coordinate v i.
Proof.
  unfold coordinate. revert i. induction v; intros [|i]; simpl; auto; autorewrite with meaning; lra.
Qed.

Lemma coordinate_add u v i : coordinate (add u v) i = coordinate u i + coordinate v i.
Proof.
  unfold coordinate. revert v i.
  induction u; intros [|b v] [|i]; simpl; auto; autorewrite with meaning; lra.
Qed.

Lemma inner_ext v : forall x y, (forall i, x i = y i) -> inner v x = inner v y.
Proof. induction v; intros x y E; simpl; auto. rewrite E. f_equal. auto. Qed.

Lemma inner_sum v : forall n x, (length v <= n)%nat -> inner v x = sum n (fun i => coordinate v i * x i).
Proof.
  induction v; intros n x H.
  - rewrite sum_zero; auto. intros. rewrite coordinate_beyond by (simpl; lia). lra.
  - destruct n; simpl in H; [lia|]. rewrite sum_first. simpl. now rewrite (IHv n) by lia.
Qed.

Lemma inner_scale c v : forall x, inner (scale c v) x = zr c * inner v x.
Proof. induction v; intros; simpl; [|rewrite IHv, zr_mul]; lra. Qed.

Lemma inner_add u : forall v x, inner (add u v) x = inner u x + inner v x.
Proof. induction u; intros [|b v] x; simpl; try rewrite IHu, zr_add; lra. Qed.

Lemma inner_convolve u v :
  forall x, inner (convolve u v) x = inner u (fun i => inner v (fun k => x (i + k)%nat)).
Proof.
  induction u; intros; simpl; auto. rewrite inner_add, inner_scale. simpl.
  rewrite IHu, zr_0, Rmult_0_l, Rplus_0_l. reflexivity.
Qed.

Lemma zr_dot u : forall v, zr (dot u v) = inner u (coordinate v).
Proof.
  induction u; intros [|b v]; auto.
  - rewrite (inner_sum _ _ _ (le_n _)), sum_zero; auto.
    intros. rewrite (coordinate_beyond []) by (simpl; lia). lra.
  - simpl. now rewrite zr_add, zr_mul, IHu.
Qed.
