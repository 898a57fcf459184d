within EqSim.Blocks;
package Bases "What blocks have in common"
  partial block Block "A box with a caption"
    extends Signals.Named;
    constant String caption = "";
    annotation(Icon(graphics = {
      Rectangle(extent = {{-100, -55}, {100, 55}}, fillColor = {240, 245, 255}, fillPattern = FillPattern.Solid),
      Text(extent = {{-85, -35}, {85, 35}}, textString = "%caption")}));
  end Block;

  partial block Source
    extends Block;
    Signals.RealOutput y annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  end Source;

  partial block Unary
    extends Source;
    Signals.RealInput u annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
  end Unary;

  partial block Binary
    extends Source;
    Signals.RealInput u1 annotation(Placement(transformation(extent = {{-120, 20}, {-100, 40}})));
    Signals.RealInput u2 annotation(Placement(transformation(extent = {{-120, -40}, {-100, -20}})));
  end Binary;

  partial block Sampled "Acts at each multiple of its period, and holds its output in between"
    parameter Units.Time period(min = 0) = 1;
  protected
    Boolean tick = sample(0, period);
  end Sampled;

  partial block Counting "Knows how many ticks there have been"
    extends Sampled;
  protected
    Integer ticks(start = 0, fixed = true);
  equation
    when tick then
      ticks = pre(ticks) + 1;
    end when;
  end Counting;

  partial block Remembering "Keeps the latest sample of a signal, so that pre(last) is the one before"
    extends Sampled;
  protected
    Real remembered;
    discrete Real last(start = 0, fixed = true);
    Boolean hasLast(start = false, fixed = true);
  equation
    when tick then
      last = remembered;
      hasLast = true;
    end when;
  end Remembering;

  partial block Held "Has an output that is sampled, or continuous if the period is zero"
    extends Source;
    parameter Units.Time period(min = 0) = 0 annotation(Evaluate = true);
  protected
    Real value;
  equation
    if period > 0 then
      when {initial(), sample(0, period)} then
        y = value;
      end when;
    else
      y = value;
    end if;
  end Held;

  partial block Resettable "Goes back to its first value when a signal crosses zero"
    parameter Edge resetOn = Edge.none annotation(Evaluate = true);
    parameter Boolean hasStartInput = false annotation(Evaluate = true);
    parameter Real y0 = 0 "The first value, unless it comes from the input start";
    Signals.RealInput reset if resetOn <> Edge.none annotation(Placement(transformation(origin = {-40, -65}, extent = {{-10, -10}, {10, 10}}, rotation = 90)));
    Signals.RealInput start if hasStartInput annotation(Placement(transformation(origin = {40, -65}, extent = {{-10, -10}, {10, 10}}, rotation = 90)));
  protected
    Signals.RealInput trigger, first;
    Boolean rises = (resetOn == Edge.rising or resetOn == Edge.either) and trigger > 0;
    Boolean falls = (resetOn == Edge.falling or resetOn == Edge.either) and trigger < 0;
  equation
    connect(reset, trigger);
    connect(start, first);
    if resetOn == Edge.none then
      trigger = 0;
    end if;
    if not hasStartInput then
      first = y0;
    end if;
  end Resettable;

  partial block Linear "The matrices of a linear system"
    extends Block;
    parameter Real A[:, size(A, 1)] = [1], B[size(A, 1), :] = [1], C[:, size(A, 1)] = [1];
    parameter Real D[size(C, 1), size(B, 2)] = ones(size(C, 1), size(B, 2));
    parameter Real x0[size(A, 1)] = zeros(size(A, 1));
    Signals.RealInput u[size(B, 2)] annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
    Signals.RealOutput y[size(C, 1)] annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
    Real x[size(A, 1)](start = x0, each fixed = true);
  protected
    parameter Boolean isDirect = max(abs(D)) > 0 "If not, the block breaks an algebraic loop" annotation(Evaluate = true);
  end Linear;

  partial block Rational "A ratio of polynomials, with the highest power first"
    extends Unary;
    parameter Real numerator[:] = {1}, denominator[:];
    Real x[n](each start = 0, each fixed = true) "In the observer form";
  protected
    parameter Integer n = size(denominator, 1) - 1, lack = n + 1 - size(numerator, 1);
    parameter Real a[n + 1] = denominator / denominator[1];
    parameter Real b[n + 1] = {if k > lack then numerator[k - lack] else 0 for k in 1:n + 1} / denominator[1];
    parameter Boolean isDirect = abs(b[1]) > 0 "If not, the block breaks an algebraic loop" annotation(Evaluate = true);
  initial equation
    assert(lack >= 0, "The numerator has a higher order than the denominator");
  end Rational;

  function expand "The polynomial with the given roots, with the highest power first"
    input Real roots[:];
    input Real pairs[:, 2] "Each row {a, b} stands for the roots a + bi and a - bi";
    output Real c[size(roots, 1) + 2 * size(pairs, 1) + 1];
  algorithm
    c := zeros(size(c, 1));
    c[1] := 1;
    for root in roots loop
      for k in size(c, 1):-1:2 loop
        c[k] := c[k] - root * c[k - 1];
      end for;
    end for;
    for p in 1:size(pairs, 1) loop
      for k in size(c, 1):-1:2 loop
        c[k] := c[k] - 2 * pairs[p, 1] * c[k - 1] + (if k > 2 then pairs[p, :] * pairs[p, :] * c[k - 2] else 0);
      end for;
    end for;
  end expand;

  partial block Factors "The roots of a ratio of polynomials"
    parameter Real gain = 1;
    parameter Real roots[:] = {1} "The real zeros";
    parameter Real poles[:] "The real ones";
    parameter Real rootPairs[:, 2] = zeros(0, 2), polePairs[:, 2] = zeros(0, 2) "Each row {a, b} stands for a + bi and a - bi";
  end Factors;
end Bases;
