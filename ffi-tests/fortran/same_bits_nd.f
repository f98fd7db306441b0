C     THE TWIN OF same_bits_nd.c.
      PROGRAM TWIN
      IMPLICIT REAL*8 (A-H, O-Z)
      INCLUDE 'slar.inc'
      INTEGER*8 H
      DIMENSION XLO(2), XHI(2), NX(2), IBCX(2), VLO(2), VHI(2), NV(2),
     &   IBCV(2), F(8,7,12,11), E(56,3), B(56,3), FIELD(8,7,2), IERR(11)
      EXTERNAL PROFIL, DRIVE
      DATA XLO, XHI, NX, IBCX /-4D0, -3D0, 2*4D0, 8, 7, 2*SLAR_PERIODIC/
      DATA VLO, VHI, NV, IBCV /-6D0, -5D0, 2*6D0, 12, 11, 2*SLAR_ZERO/
      DATA E, B /336*0D0/
      DO 10 I = 1, 56
         B(I,3) = I/64D0
         E(I,2) = B(I,3)
   10 CONTINUE
      CALL SLAR_VLASOV_CREATE_ND(2, XLO, XHI, NX, IBCX, H, IERR(1))
      CALL SLAR_VLASOV_ADD_SPECIES_ND(H, 2, VLO, VHI, NV, IBCV,
     &     -1D0, 2D0, K, IERR(2))
      CALL SLAR_VLASOV_SET_DRIVE(H, DRIVE, IERR(3))
      CALL SLAR_VLASOV_SET_MAGNETIC_FIELD(H, 56, B, IERR(4))
      CALL SLAR_INIT_PROFILE(H, K, PROFIL, IERR(5))
      CALL SLAR_ADVANCE(H, 0.25D0, 0.125D0, IERR(6))
      CALL SLAR_VLASOV_DRIFT(H, 0.125D0, IERR(7))
      CALL SLAR_VLASOV_KICK(H, 0.125D0, 56, E, B, IERR(8))
      CALL SLAR_GET_DENSE(H, K, F, 1, 56, IERR(9))
      CALL SLAR_VLASOV_GET_FIELD(H, 56, FIELD, IERR(10))
      OPEN (10, FILE='bits.dat', ACCESS='DIRECT', STATUS='NEW',
     &      RECL=8*56*(12*11 + 2))
      WRITE (10, REC=1, IOSTAT=IERR(11)) F, FIELD
      CLOSE (10)
      DO 20 I = 1, 11
         IF (IERR(I) .NE. 0) STOP 1
   20 CONTINUE
      END

      SUBROUTINE PROFIL(N, X, V, F, IERR)
      REAL*8 X(N,2), V(N,2), F(N), S
      DO 10 I = 1, N
         S = 1/((1 + (V(I,1)*V(I,1) + V(I,2)*V(I,2)))
     &          + (X(I,1)*X(I,1)/8 + X(I,2)*X(I,2)/16))
         F(I) = (S*S)*(S*S)
   10 CONTINUE
      IERR = 0
      END

      SUBROUTINE DRIVE(T, N, X, E, IERR)
      REAL*8 T, X(2*N), E(2*N)
      DO 10 I = 1, 2*N
         E(I) = T/(4 + X(I)*X(I))
   10 CONTINUE
      IERR = 0
      END
