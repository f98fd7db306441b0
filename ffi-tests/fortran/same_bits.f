C     THE TWIN OF same_bits.c.
      PROGRAM TWIN
      IMPLICIT REAL*8 (A-H, O-Z)
      INCLUDE 'slar.inc'
      INTEGER*8 H(2), ISEED
      DIMENSION F(32,48,2), E(32), IERR(15)
      EXTERNAL PROFIL, VELOC, FIELD, DRIVE
      ISEED = 7
      CALL SLAR_ADVECTION_CREATE(-4D0, 4D0, 32, SLAR_PERIODIC,
     &     -6D0, 6D0, 48, SLAR_ZERO, VELOC, H(1), IERR(1))
      CALL SLAR_VLASOV_CREATE(-4D0, 4D0, 32, SLAR_PERIODIC, H(2),
     &     IERR(2))
      CALL SLAR_VLASOV_ADD_SPECIES(H(2), -6D0, 6D0, 48, SLAR_ZERO,
     &     -1D0, 2D0, K, IERR(3))
      CALL SLAR_VLASOV_SET_FIELD_SOLVER(H(2), FIELD, IERR(4))
      CALL SLAR_VLASOV_SET_DRIVE(H(2), DRIVE, IERR(5))
      DO 10 I = 1, 2
         CALL SLAR_SET_SEED(H(I), ISEED, IERR(5+I))
         CALL SLAR_INIT_PROFILE(H(I), K, PROFIL, IERR(7+I))
         CALL SLAR_ADVANCE(H(I), 0.5D0, 0.125D0, IERR(9+I))
         CALL SLAR_GET_DENSE(H(I), K, F(1,1,I), 1, 32, IERR(11+I))
   10 CONTINUE
      CALL SLAR_VLASOV_GET_FIELD(H(2), 32, E, IERR(14))
      OPEN (10, FILE='bits.dat', ACCESS='DIRECT', STATUS='NEW',
     &      RECL=8*(2*32*48 + 32))
      WRITE (10, REC=1, IOSTAT=IERR(15)) F, E
      CLOSE (10)
      DO 20 I = 1, 15
         IF (IERR(I) .NE. 0) STOP 1
   20 CONTINUE
      END

      SUBROUTINE PROFIL(N, X, Y, F, IERR)
      REAL*8 X(N), Y(N), F(N), S
      DO 10 I = 1, N
         S = 1/((1 + Y(I)*Y(I)) + X(I)*X(I)/8)
         F(I) = (S*S)*(S*S)
   10 CONTINUE
      IERR = 0
      END

      SUBROUTINE VELOC(T, N, X, Y, A, B, IERR)
      REAL*8 T, X(N), Y(N), A(N), B(N)
      DO 10 I = 1, N
         A(I) = T - Y(I)
         B(I) = X(I)
   10 CONTINUE
      IERR = 0
      END

      SUBROUTINE FIELD(T, N, RHO, E, IERR)
      REAL*8 T, RHO(N), E(N)
      DO 10 I = 1, N
         E(I) = (RHO(MOD(I+N-2,N)+1) - RHO(MOD(I,N)+1))*(1 + T)
   10 CONTINUE
      IERR = 0
      END

      SUBROUTINE DRIVE(T, N, X, E, IERR)
      REAL*8 T, X(N), E(N)
      DO 10 I = 1, N
         E(I) = T/(4 + X(I)*X(I))
   10 CONTINUE
      IERR = 0
      END
