(* What is proved. This file and Problem.v are all that a referee must read. *)
From Coq Require Import List QArith Reals.
Local Open Scope R_scope.

(* f 0 + ... + f (n - 1) *)
Fixpoint sum (n : nat) (f : nat -> R) : R :=
  match n with O => 0 | S m => sum m f + f m end.

(** The problem. Tables are lists of rows. A series is a single column or row. *)

Inductive structure_kind := Hankel | Toeplitz.

Record problem := {
  structure : structure_kind;
  rank : nat;
  offset : bool;
  entries : list (list Q);
  weights : option (list (list Q))  (* None: every weight is 1 *)
}.

Definition item (table : list (list Q)) (j k : nat) : Q := nth k (nth j table nil) 0%Q.
Definition weight P j k : Q := match weights P with Some table => item table j k | None => 1%Q end.
Definition rows P := length (entries P).
Definition columns P := length (hd nil (entries P)).

(* A sequence x 0, ..., x (size P - 1) stands for the matrix with the entries x (position P j k). *)
Definition size P := (rows P + columns P - 1)%nat.
Definition position P (j k : nat) : nat :=
  match structure P with Hankel => j + k | Toeplitz => j + (columns P - 1 - k) end.

Definition error P (x : nat -> R) : R :=
  sqrt (sum (rows P) (fun j => sum (columns P) (fun k =>
    Q2R (weight P j k) * (Q2R (item (entries P) j k) - x (position P j k)) ^ 2))).

(** The candidates *)

(* The first n terms of x obey a recurrence of order r whose coefficients are not all 0. *)
Definition recurrent (r n : nat) (x : nat -> R) : Prop :=
  exists p : nat -> R,
    (exists i, (i <= r)%nat /\ p i <> 0) /\
    forall k, (k + r < n)%nat -> sum (S r) (fun i => p i * x (k + i)%nat) = 0.

(* A rank that reaches a matrix's shorter side excludes nothing, and nor does the order [size P]. *)
Definition order P : nat :=
  let side := Nat.min (rows P) (columns P) in
  if ((1 <? side) && (side <=? rank P))%nat%bool then size P else rank P.

Definition candidate P (x : nat -> R) : Prop :=
  exists c : R, (offset P = false -> c = 0) /\ recurrent (order P) (size P) (fun l => x l - c).

(** The claim *)

Definition least_error_between P (lower upper : Q) : Prop :=
  (forall x, candidate P x -> Q2R lower <= error P x) /\
  (exists x, candidate P x /\ error P x <= Q2R upper).

(** Two facts that tie the candidates to the usual models *)

Inductive term :=
  | Exponential (amplitude z : R)
  | DampedCosine (amplitude modulus angle phase : R).  (* a conjugate pair *)

Fixpoint modes (terms : list term) : nat :=
  match terms with
  | nil => 0
  | Exponential _ _ :: rest => 1 + modes rest
  | DampedCosine _ _ _ _ :: rest => 2 + modes rest
  end.

Fixpoint signal (terms : list term) (l : nat) : R :=
  match terms with
  | nil => 0
  | Exponential a z :: rest => a * z ^ l + signal rest l
  | DampedCosine a m angle phase :: rest => a * m ^ l * cos (angle * INR l + phase) + signal rest l
  end.

Definition exponential_sums_are_candidates : Prop :=
  forall P terms c, (modes terms <= rank P)%nat -> (offset P = false -> c = 0) ->
    candidate P (fun l => c + signal terms l).

(* The m by n matrix H is the product of an m by r and an r by n matrix. *)
Definition rank_at_most (r m n : nat) (H : nat -> nat -> R) : Prop :=
  exists U V : nat -> nat -> R,
    forall j k, (j < m)%nat -> (k < n)%nat -> H j k = sum r (fun i => U j i * V i k).

Definition candidates_are_the_matrices_of_low_rank : Prop :=
  forall P x, (1 < rows P)%nat -> (1 < columns P)%nat ->
    candidate P x <->
    exists c, (offset P = false -> c = 0) /\
      rank_at_most (rank P) (rows P) (columns P) (fun j k => x (position P j k) - c).
