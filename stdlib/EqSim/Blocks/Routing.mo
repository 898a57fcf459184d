within EqSim.Blocks;
package Routing "Blocks that rearrange vectors and matrices"
  block Concatenation "Puts two matrices side by side, or the first above the second"
    extends Bases.Block(caption = "[U1, U2]");
    parameter Integer size1[2] = {1, 1}, size2[2] = size1;
    parameter Boolean stacks = false annotation(Evaluate = true);
    Signals.RealInput u1[size1[1], size1[2]] annotation(Placement(transformation(extent = {{-120, 20}, {-100, 40}})));
    Signals.RealInput u2[size2[1], size2[2]] annotation(Placement(transformation(extent = {{-120, -40}, {-100, -20}})));
    Signals.RealOutput y[size1[1] + (if stacks then size2[1] else 0), size1[2] + (if stacks then 0 else size2[2])] annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  equation
    if stacks then
      y = [u1; u2];
    else
      y = [u1, u2];
    end if;
  end Concatenation;

  block Mux "The first vector, and then the second"
    extends Bases.Block(caption = "mux");
    parameter Integer n1(min = 0) = 1, n2(min = 0) = 1;
    Signals.RealInput u1[n1] annotation(Placement(transformation(extent = {{-120, 20}, {-100, 40}})));
    Signals.RealInput u2[n2] annotation(Placement(transformation(extent = {{-120, -40}, {-100, -20}})));
    Signals.RealOutput y[n1 + n2] = cat(1, u1, u2) annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  end Mux;

  block Merge "Lays the first input over a background, and the second over both"
    extends Bases.Block(caption = "merge");
    parameter Real background[:] = {1};
    parameter Integer n1(min = 0) = 1, n2(min = 0) = 1;
    parameter Integer offset1(min = 0) = 0, offset2(min = 0) = 0 annotation(Evaluate = true);
    Signals.RealInput u1[n1] annotation(Placement(transformation(extent = {{-120, 20}, {-100, 40}})));
    Signals.RealInput u2[n2] annotation(Placement(transformation(extent = {{-120, -40}, {-100, -20}})));
    Signals.RealOutput y[size(background, 1)] annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  equation
    assert(max(offset1 + n1, offset2 + n2) <= size(y, 1), "An input reaches beyond the output");
    for k in 1:size(y, 1) loop
      y[k] = if k > offset2 and k <= offset2 + n2 then u2[k - offset2] elseif k > offset1 and k <= offset1 + n1 then u1[k - offset1] else background[k];
    end for;
  end Merge;

  block Reshape "Reads and writes column by column"
    extends Bases.Block(caption = "reshape");
    parameter Integer from[2] = {1, 1}, to[2] = {product(from), 1};
    Signals.RealInput u[from[1], from[2]] annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
    Signals.RealOutput flat[product(from)] = {u[mod(k, from[1]) + 1, div(k, from[1]) + 1] for k in 0:product(from) - 1} annotation(Placement(transformation(extent = {{100, 20}, {120, 40}})));
    Signals.RealOutput y[to[1], to[2]] annotation(Placement(transformation(extent = {{100, -40}, {120, -20}})));
  equation
    assert(product(from) == product(to), "The two shapes differ in their number of elements");
    for j in 1:to[2] loop
      y[:, j] = flat[(j - 1) * to[1] + 1:j * to[1]];
    end for;
  end Reshape;

  block Selector "The elements of a vector that another signal names, from one"
    extends Bases.Block(caption = "u[k]");
    parameter Integer n(min = 1) = 1, chosen(min = 1) = 1;
    Signals.RealInput u[n] annotation(Placement(transformation(extent = {{-120, 20}, {-100, 40}})));
    Signals.RealInput indices[chosen] annotation(Placement(transformation(extent = {{-120, -40}, {-100, -20}})));
    Signals.RealOutput y[chosen] = {u[integer(k)] for k in indices} annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  end Selector;

  block MatrixSelector "The rows and columns that two other signals name, from one"
    extends Bases.Block(caption = "U[i, j]");
    parameter Integer from[2] = {1, 1}, to[2] = {1, 1};
    Signals.RealInput u[from[1], from[2]] annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
    Signals.RealInput rows[to[1]] annotation(Placement(transformation(origin = {-40, -65}, extent = {{-10, -10}, {10, 10}}, rotation = 90)));
    Signals.RealInput columns[to[2]] annotation(Placement(transformation(origin = {40, -65}, extent = {{-10, -10}, {10, 10}}, rotation = 90)));
    Signals.RealOutput y[to[1], to[2]] = {{u[integer(i), integer(j)] for j in columns} for i in rows} annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  end MatrixSelector;
end Routing;
