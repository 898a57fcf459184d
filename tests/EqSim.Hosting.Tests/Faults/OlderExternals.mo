package OlderExternals "The external functions of the standard library 3.2, and tables that are compiled in"
  class Curve
    extends ExternalObject;
    function constructor
      input Real rows[:, 2];
      output Curve curve;
    external "C" curve = ModelicaStandardTables_CombiTable1D_init("NoName", "NoName", rows, size(rows, 1), 2, {2}, 1, 1);
    end constructor;

    function destructor
      input Curve curve;
    external "C" ModelicaStandardTables_CombiTable1D_close(curve);
    end destructor;
  end Curve;

  model OldestTable "It goes on with the last slope"
    function read
      input Curve curve;
      output Real success;
    external "C" success = ModelicaStandardTables_CombiTable1D_read(curve, false, false);
    end read;

    function at
      input Curve curve;
      input Real u;
      output Real y;
    external "C" y = ModelicaStandardTables_CombiTable1D_getValue(curve, 1, u);
    end at;

    Curve curve = Curve([0, 1; 0.5, 2]);
  equation
    assert(read(curve) > 0.5 and abs(at(curve, time) - 1 - 2*time) < 1e-12, "the table is not 1 + 2u");
    annotation(experiment(StopTime = 1));
  end OldestTable;

  model RetiredLapack
    function fit
      input Real a[2, 2], b[2];
      output Real x[2] = b;
      output Integer info = -1, rank;
    protected
      Real packed[2, 2] = a, work[8];
      Integer order[2] = {0, 0};
    external "FORTRAN 77" dgelsx(2, 2, 1, packed, 2, x, 2, order, 1e-12, rank, work, info);
    end fit;

    function factor
      input Real a[2, 2];
      output Real packed[2, 2] = a;
      output Integer order[2] = {0, 0}, info = -1;
    protected
      Real tau[2], work[6];
    external "FORTRAN 77" dgeqpf(2, 2, packed, 2, order, tau, work, info);
    end factor;

    function pencil
      input Real a[2, 2], b[2, 2];
      output Real re[2], beta[2];
    protected
      Real left[2, 2] = a, right[2, 2] = b, im[2], none[1, 1], neither[1, 1], work[24];
      Integer info;
    external "FORTRAN 77" dgegv("N", "N", 2, left, 2, right, 2, re, im, beta, none, 1, neither, 1, work, 24, info);
    end pencil;

    Real x[2], packed[2, 2], re[2], beta[2];
    Integer fitted, rank, order[2], factored;
  algorithm
    when initial() then
      (x, fitted, rank) := fit([1, 1; 1, 1], {2, 4});
      (packed, order, factored) := factor([1, 3; 0, 4]);
      (re, beta) := pencil([2, 0; 0, 12], [1, 0; 0, 4]);
    end when;
    assert(fitted == 0 and rank == 1 and abs(x[1] - 1.5) + abs(x[2] - 1.5) < 1e-12, "not the shortest fit");
    assert(factored == 0 and order[1] == 2 and abs(abs(packed[1, 1]) - 5) < 1e-12, "the longest column is not first");
    assert(abs(product(re./beta) - 6) + abs(sum(re./beta) - 5) < 1e-12, "the eigenvalues are not 2 and 3");
    annotation(experiment(StopTime = 1));
  end RetiredLapack;

  model CompiledIn "One table is stored by rows, and one by columns"
    function include
      output Real y;
    external "C" y = nothing() annotation(Include = "
      double nothing(void) { return 0; }
      int usertab(char *name, int kind, int sizes[], int *byColumns, double **table) {
        static double rows[] = {0, 1, 1, 3, 2, 5}, columns[] = {0, 1, 2, 4, 7, 10};
        *byColumns = name[0] == 'c';
        *table = *byColumns ? columns : rows;
        sizes[*byColumns] = 3;
        sizes[!*byColumns] = 2;
        return kind == *byColumns ? 0 : 1;
      }");
    end include;

    parameter Real zero = include();
    Modelica.Blocks.Sources.CombiTimeTable overTime(tableOnFile = true, tableName = "rows");
    Modelica.Blocks.Tables.CombiTable1Ds curve(tableOnFile = true, tableName = "columns", u = time);
  equation
    assert(abs(overTime.y[1] - 1 - 2*time) + abs(curve.y[1] - 4 - 3*time) + zero < 1e-12, "the tables are not lines");
    annotation(experiment(StopTime = 2));
  end CompiledIn;
end OlderExternals;
