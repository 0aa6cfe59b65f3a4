(* The squared error is a sum of quadratics, one in each term of the sequence. *)
From Coq Require Import List QArith Reals Lra.
From Bignums Require Import BigQ.
From HankelExact Require Import Statement Numbers.
Import ListNotations.
Local Open Scope R_scope.

Inductive quadratic := Quadratic (w h t : bigQ).

Definition value '(Quadratic w h t) (x : R) : R := qr w * x * x - 2 * qr h * x + qr t.

Fixpoint total (qs : list quadratic) (x : nat -> R) : R :=
  match qs with [] => 0 | q :: rest => value q (x O) + total rest (fun l => x (S l)) end.

Definition merge '(Quadratic w h t) '(Quadratic w' h' t') :=
  Quadratic (BigQ.add_norm w w') (BigQ.add_norm h h') (BigQ.add_norm t t').

Fixpoint add_at (l : nat) (q : quadratic) (qs : list quadratic) : list quadratic :=
  let first := hd (Quadratic 0%bigQ 0%bigQ 0%bigQ) qs in
  match l with O => merge q first :: tl qs | S l' => first :: add_at l' q (tl qs) end.

Fixpoint repeat_below {A} (n : nat) (step : nat -> A -> A) (start : A) : A :=
  match n with O => start | S m => step m (repeat_below m step start) end.

Definition of_entry P j k : quadratic :=
  let w := BigQ.of_Q (weight P j k) in
  let a := BigQ.of_Q (item (entries P) j k) in
  Quadratic w (w * a)%bigQ (w * a * a)%bigQ.

Definition quadratics P : list quadratic :=
  repeat_below (rows P) (fun j => repeat_below (columns P) (fun k => add_at (position P j k) (of_entry P j k))) [].

Lemma total_add_at q l : forall qs x, total (add_at l q qs) x = total qs x + value q (x l).
Proof.
  destruct q. induction l; intros [|[] qs] x; cbn [add_at hd tl merge total];
    rewrite ?IHl; cbn [total value]; autorewrite with meaning; ring.
Qed.

Lemma total_repeat_below step f x n :
  (forall i qs, total (step i qs) x = total qs x + f i) ->
  forall qs, total (repeat_below n step qs) x = total qs x + sum n f.
Proof. intros H qs. induction n; simpl; [|rewrite H]; lra. Qed.

Theorem error_by_quadratics P x : error P x = sqrt (total (quadratics P) x).
Proof.
  unfold error, quadratics. f_equal. symmetry. etransitivity; [|apply Rplus_0_l].
  apply (total_repeat_below _ _ x) with (qs := []). intros j. apply total_repeat_below. intros k qs.
  rewrite total_add_at. cbn [of_entry value]. autorewrite with meaning. ring.
Qed.
