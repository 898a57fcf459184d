within EqSim.Blocks;
package ByParts "Blocks for complex signals that treat both parts alike. The real block of each name tells what it does"
  import EqSim.Blocks.Complex.{Number, Input, Output};

  block UnitDelay
    extends Complex.Unary(caption = "1/z", z = parts.y);
    parameter Units.Time period(min = 0) = 1;
    parameter Number y0 = Number(0, 0);
  protected
    Discrete.UnitDelay parts[2](each period = period, y0 = {y0.re, y0.im}, u = a);
  end UnitDelay;

  block Memory extends UnitDelay(period = 0.01); end Memory;

  block ZeroOrderHold
    extends Complex.Unary(caption = "hold", z = parts.y);
    parameter Units.Time period(min = 0) = 1;
  protected
    Discrete.ZeroOrderHold parts[2](each period = period, u = a);
  end ZeroOrderHold;

  block Rounding
    extends Complex.Unary(caption = "round", z = parts.y);
    parameter Maths.Rounded way = Maths.Rounded.nearest;
  protected
    Maths.Rounding parts[2](each way = way, u = a);
  end Rounding;

  block ManualSwitch
    extends Complex.Binary(caption = "manual", z = parts.y);
    input Boolean takesSecond = false annotation(__EqSim_manual = true);
  protected
    Nonlinear.ManualSwitch parts[2](each takesSecond = takesSecond, u1 = a, u2 = b);
  end ManualSwitch;

  block MultiportSwitch
    extends Complex.Source(caption = "u[k]", z = parts.y);
    parameter Integer n(min = 1) = 2;
    Input u[n] annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
    Signals.RealInput control annotation(Placement(transformation(origin = {0, -65}, extent = {{-10, -10}, {10, 10}}, rotation = 90)));
  protected
    Nonlinear.MultiportSwitch parts[2](each n = n, each control = control, u = {u.re, u.im});
  end MultiportSwitch;

  block DirectLookUp
    extends Complex.Source(caption = "T[i, j]", z = parts.y);
    parameter Number table[:, :];
    Signals.RealInput u1 annotation(Placement(transformation(extent = {{-120, 20}, {-100, 40}})));
    Signals.RealInput u2 annotation(Placement(transformation(extent = {{-120, -40}, {-100, -20}})));
    Output column[size(table, 1)](re = parts[1].column, im = parts[2].column) annotation(Placement(transformation(origin = {0, -65}, extent = {{-10, -10}, {10, 10}}, rotation = 270)));
  protected
    Tables.DirectLookUp parts[2](table = {table.re, table.im}, each u1 = u1, each u2 = u2);
  end DirectLookUp;

  block Concatenation
    extends Bases.Block(caption = "[U1, U2]");
    parameter Integer size1[2] = {1, 1}, size2[2] = size1;
    parameter Boolean stacks = false;
    Input u1[size1[1], size1[2]] annotation(Placement(transformation(extent = {{-120, 20}, {-100, 40}})));
    Input u2[size2[1], size2[2]] annotation(Placement(transformation(extent = {{-120, -40}, {-100, -20}})));
    Output y[size(parts[1].y, 1), size(parts[1].y, 2)](re = parts[1].y, im = parts[2].y) annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  protected
    Routing.Concatenation parts[2](each size1 = size1, each size2 = size2, each stacks = stacks, u1 = {u1.re, u1.im}, u2 = {u2.re, u2.im});
  end Concatenation;

  block Mux
    extends Bases.Block(caption = "mux");
    parameter Integer n1(min = 0) = 1, n2(min = 0) = 1;
    Input u1[n1] annotation(Placement(transformation(extent = {{-120, 20}, {-100, 40}})));
    Input u2[n2] annotation(Placement(transformation(extent = {{-120, -40}, {-100, -20}})));
    Output y[n1 + n2](re = parts[1].y, im = parts[2].y) annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  protected
    Routing.Mux parts[2](each n1 = n1, each n2 = n2, u1 = {u1.re, u1.im}, u2 = {u2.re, u2.im});
  end Mux;

  block Merge
    extends Bases.Block(caption = "merge");
    parameter Number background[:] = {Number(1, 0)};
    parameter Integer n1(min = 0) = 1, n2(min = 0) = 1, offset1(min = 0) = 0, offset2(min = 0) = 0;
    Input u1[n1] annotation(Placement(transformation(extent = {{-120, 20}, {-100, 40}})));
    Input u2[n2] annotation(Placement(transformation(extent = {{-120, -40}, {-100, -20}})));
    Output y[size(background, 1)](re = parts[1].y, im = parts[2].y) annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  protected
    Routing.Merge parts[2](
      background = {background.re, background.im}, each n1 = n1, each n2 = n2, each offset1 = offset1, each offset2 = offset2,
      u1 = {u1.re, u1.im}, u2 = {u2.re, u2.im});
  end Merge;

  block Reshape
    extends Bases.Block(caption = "reshape");
    parameter Integer from[2] = {1, 1}, to[2] = {product(from), 1};
    Input u[from[1], from[2]] annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
    Output flat[product(from)](re = parts[1].flat, im = parts[2].flat) annotation(Placement(transformation(extent = {{100, 20}, {120, 40}})));
    Output y[to[1], to[2]](re = parts[1].y, im = parts[2].y) annotation(Placement(transformation(extent = {{100, -40}, {120, -20}})));
  protected
    Routing.Reshape parts[2](each from = from, each to = to, u = {u.re, u.im});
  end Reshape;

  block Selector
    extends Bases.Block(caption = "u[k]");
    parameter Integer n(min = 1) = 1, chosen(min = 1) = 1;
    Input u[n] annotation(Placement(transformation(extent = {{-120, 20}, {-100, 40}})));
    Signals.RealInput indices[chosen] annotation(Placement(transformation(extent = {{-120, -40}, {-100, -20}})));
    Output y[chosen](re = parts[1].y, im = parts[2].y) annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  protected
    Routing.Selector parts[2](each n = n, each chosen = chosen, each indices = indices, u = {u.re, u.im});
  end Selector;

  block MatrixSelector
    extends Bases.Block(caption = "U[i, j]");
    parameter Integer from[2] = {1, 1}, to[2] = {1, 1};
    Input u[from[1], from[2]] annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
    Signals.RealInput rows[to[1]] annotation(Placement(transformation(origin = {-40, -65}, extent = {{-10, -10}, {10, 10}}, rotation = 90)));
    Signals.RealInput columns[to[2]] annotation(Placement(transformation(origin = {40, -65}, extent = {{-10, -10}, {10, 10}}, rotation = 90)));
    Output y[to[1], to[2]](re = parts[1].y, im = parts[2].y) annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  protected
    Routing.MatrixSelector parts[2](each from = from, each to = to, each rows = rows, each columns = columns, u = {u.re, u.im});
  end MatrixSelector;

  block Probe
    extends Bases.Block(caption = "size");
    parameter Integer rows(min = 1) = 1, columns(min = 1) = 1;
    Input u[rows, columns] annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
    Signals.RealOutput width = rows * columns annotation(Placement(transformation(extent = {{100, 20}, {120, 40}})));
    Signals.RealOutput sizes[2] = size(u) annotation(Placement(transformation(extent = {{100, -40}, {120, -20}})));
    Signals.RealOutput isComplex = if max(abs(u.im)) > 0 then 1 else 0 "One while an imaginary part is not zero" annotation(Placement(transformation(origin = {0, -65}, extent = {{-10, -10}, {10, 10}}, rotation = 270)));
  end Probe;

  block Specification "Passes a signal on. One of another size or type cannot be connected"
    extends Bases.Block(caption = "check");
    parameter Integer n(min = 1) = 1;
    Input u[n] annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
    Output y[n](re = u.re, im = u.im) annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  end Specification;
end ByParts;
