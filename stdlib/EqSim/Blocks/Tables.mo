within EqSim.Blocks;
package Tables "Look-up tables. They join their points by straight lines, which go on beyond the ends"
  function locate "The interval that serves for a value, from zero, and how far along it the value is"
    input Real points[:];
    input Real x;
    output Real place[2];
  protected
    Integer k = 1;
  algorithm
    for i in 2:size(points, 1) loop
      assert(points[i] > points[i - 1], "The points of a table must increase");
      k := if x >= points[i - 1] then i - 1 else k;
    end for;
    place := {k - 1, (x - points[k]) / (points[k + 1] - points[k])};
  end locate;

  function along "The value at a place that locate gave"
    input Real values[:];
    input Real place[2];
    output Real y = values[integer(place[1]) + 1:integer(place[1]) + 2] * {1 - place[2], place[2]};
  end along;

  function across "The value at a place among the rows and one among the columns"
    input Real table[:, :];
    input Real row[2], column[2];
    output Real y = along({along(table[i, :], column) for i in 1:size(table, 1)}, row);
  end across;

  block DirectLookUp "An element of a table, and its whole column. Rows and columns count from zero"
    extends Bases.Binary(caption = "T[i, j]");
    parameter Real table[:, :] = [2, 3, 4; 56, 7, 80; 2, -5, 90];
    Signals.RealOutput column[size(table, 1)] = table[:, integer(u2) + 1] annotation(Placement(transformation(origin = {0, -65}, extent = {{-10, -10}, {10, 10}}, rotation = 270)));
  equation
    y = table[integer(u1) + 1, integer(u2) + 1];
  end DirectLookUp;

  block LookUp
    extends Bases.Unary(caption = "T(u)");
    parameter Real points[:] = {3, 5, 6, 10, 12}, values[size(points, 1)] = {8, 25, 12, 30, 40};
  equation
    y = along(values, locate(points, u));
  end LookUp;

  block LookUp2D "The first input chooses among the rows"
    extends Bases.Binary(caption = "T(u1, u2)");
    parameter Real rows[:] = {4, 10, 17}, columns[:] = {9, 21, 30};
    parameter Real table[size(rows, 1), size(columns, 1)] = [35, 15, 34; 22, 40, 53; 12, 27, 76];
  equation
    y = across(table, locate(rows, u1), locate(columns, u2));
  end LookUp2D;

  block Polynomial
    extends Bases.Unary(caption = "p(u)");
    parameter Real coefficients[:] = {2, 3, 4, 5} "With the highest power first";
  equation
    y = sum(coefficients[end - k] * (if k == 0 then 1 else u ^ k) for k in 0:size(coefficients, 1) - 1);
  end Polynomial;

  block PreLookUp "Where its input lies among some points"
    extends Bases.Block(caption = "k, f");
    parameter Real points[:] = {3, 5, 6, 10, 12};
    Signals.RealInput u annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
    Signals.RealOutput y[2] = locate(points, u) "The interval, from zero, and the fraction" annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  end PreLookUp;

  block Interpolation2D "Takes its place from two PreLookUps"
    extends Bases.Source(caption = "T(k, f)");
    parameter Real table[:, :] = [10, 50, 20; 30, 10, -50; 13, 21, 90];
    Signals.RealInput row[2] annotation(Placement(transformation(extent = {{-120, 20}, {-100, 40}})));
    Signals.RealInput column[2] annotation(Placement(transformation(extent = {{-120, -40}, {-100, -20}})));
  equation
    y = across(table, row, column);
  end Interpolation2D;
end Tables;
