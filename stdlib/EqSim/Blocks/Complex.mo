within EqSim.Blocks;
package Complex "Complex signals and their arithmetic. A real block takes one part, as in connect(a.y.re, display.u[1])"
  record Number
    Real re = 0, im = 0;
  end Number;

  connector Input
    Signals.RealInput re, im;
    annotation(Icon(graphics = {Polygon(points = {{-100, 100}, {100, 0}, {-100, -100}}, fillColor = {130, 0, 160}, fillPattern = FillPattern.Solid)}));
  end Input;

  connector Output
    Signals.RealOutput re, im;
    annotation(Icon(graphics = {Polygon(points = {{-100, 100}, {100, 0}, {-100, -100}}, lineColor = {130, 0, 160})}));
  end Output;

  partial block Source
    extends Bases.Block;
    Output y annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  protected
    Real z[2] "The output, as a pair";
  equation
    {y.re, y.im} = z;
  end Source;

  partial block Unary
    extends Source;
    Input u annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
  protected
    Real a[2] = {u.re, u.im};
  end Unary;

  partial block Binary
    extends Source;
    Input u1 annotation(Placement(transformation(extent = {{-120, 20}, {-100, 40}})));
    Input u2 annotation(Placement(transformation(extent = {{-120, -40}, {-100, -20}})));
  protected
    Real a[2] = {u1.re, u1.im}, b[2] = {u2.re, u2.im};
  end Binary;

  block Constant
    extends Source(caption = "a + bi", z = {value.re, value.im});
    parameter Number value = Number(1, 0);
  end Constant;

  block FromParts
    extends Source(caption = "re, im", z = {re, im});
    Signals.RealInput re annotation(Placement(transformation(extent = {{-120, 20}, {-100, 40}})));
    Signals.RealInput im annotation(Placement(transformation(extent = {{-120, -40}, {-100, -20}})));
  end FromParts;

  block FromPolar
    extends Source(caption = "r, angle", z = magnitude * {cos(angle), sin(angle)});
    Signals.RealInput magnitude annotation(Placement(transformation(extent = {{-120, 20}, {-100, 40}})));
    Signals.RealInput angle annotation(Placement(transformation(extent = {{-120, -40}, {-100, -20}})));
  end FromPolar;

  block Resolve "The magnitude, which is the absolute value, and the angle and parts"
    extends Bases.Block(caption = "resolve");
    Input u annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
    Signals.RealOutput magnitude = sqrt(u.re ^ 2 + u.im ^ 2) annotation(Placement(transformation(extent = {{100, 20}, {120, 40}})));
    Signals.RealOutput angle = atan2(u.im, u.re) annotation(Placement(transformation(extent = {{100, -40}, {120, -20}})));
    Signals.RealOutput re = u.re annotation(Placement(transformation(origin = {-40, -65}, extent = {{-10, -10}, {10, 10}}, rotation = 270)));
    Signals.RealOutput im = u.im annotation(Placement(transformation(origin = {40, -65}, extent = {{-10, -10}, {10, 10}}, rotation = 270)));
  end Resolve;

  block Gain
    extends Unary(caption = "k u", z = Pairs.times({k.re, k.im}, a));
    parameter Number k = Number(1, 0);
  end Gain;

  block Sum
    extends Binary(caption = "+", z = signs[1] * a + signs[2] * b);
    parameter Real signs[2] = {1, 1};
  end Sum;

  block Product
    extends Binary(caption = "*", z = if divides then Pairs.over(a, b) else Pairs.times(a, b));
    parameter Boolean divides = false annotation(Evaluate = true);
  end Product;

  block Power "The principal value"
    extends Binary(caption = "u1 ^ u2", z = Pairs.exponential(Pairs.times(b, Pairs.logarithm(a))));
  end Power;

  block DotProduct "Conjugates the first vector"
    extends Source(caption = "u1 . u2", z = {u1.re * u2.re + u1.im * u2.im, u1.re * u2.im - u1.im * u2.re});
    parameter Integer n(min = 1) = 1;
    Input u1[n] annotation(Placement(transformation(extent = {{-120, 20}, {-100, 40}})));
    Input u2[n] annotation(Placement(transformation(extent = {{-120, -40}, {-100, -20}})));
  end DotProduct;

  block FunctionOfOne "The principal value"
    import EqSim.Blocks.Maths.Function1;
    extends Unary(caption = "f(u)");
    parameter Function1 f = Function1.powerOfTen annotation(Evaluate = true);
  equation
    assert(f <> Function1.factorial, "A complex number has no factorial");
    z = if f == Function1.powerOfTen then Pairs.exponential(log(10) * a)
      elseif f == Function1.exp then Pairs.exponential(a)
      elseif f == Function1.log then Pairs.logarithm(a)
      elseif f == Function1.log10 then Pairs.logarithm(a) / log(10)
      elseif f == Function1.log2 then Pairs.logarithm(a) / log(2)
      elseif f == Function1.square then Pairs.times(a, a)
      elseif f == Function1.sqrt then Pairs.root(a)
      elseif f == Function1.reciprocal then Pairs.over({1, 0}, a)
      elseif f == Function1.conjugate then {u.re, -u.im}
      else {a * a, 0};
  end FunctionOfOne;

  block Trigonometry "The principal value"
    import EqSim.Blocks.Maths.Trigonometric;
    extends Unary(caption = "sin");
    parameter Trigonometric f = Trigonometric.sin annotation(Evaluate = true);
  protected
    constant Real i[2] = {0, 1}, one[2] = {1, 0};
    Real ia[2] = {-u.im, u.re};
  equation
    z = if f == Trigonometric.sin then Pairs.over(Pairs.oddPart(ia), i)
      elseif f == Trigonometric.cos then Pairs.evenPart(ia)
      elseif f == Trigonometric.tan then Pairs.over(Pairs.oddPart(ia), Pairs.times(i, Pairs.evenPart(ia)))
      elseif f == Trigonometric.asin then Pairs.arcSine(a)
      elseif f == Trigonometric.acos then Units.pi / 2 * one - Pairs.arcSine(a)
      elseif f == Trigonometric.atan then Pairs.times(i / 2, Pairs.logarithm(one - ia) - Pairs.logarithm(one + ia))
      elseif f == Trigonometric.sinh then Pairs.oddPart(a)
      elseif f == Trigonometric.cosh then Pairs.evenPart(a)
      else Pairs.over(Pairs.oddPart(a), Pairs.evenPart(a));
  end Trigonometry;

  block MatrixFunctionOfOne "A determinant or a trace is a matrix of one element"
    import EqSim.Blocks.Maths.OfMatrix;
    extends Bases.Block(caption = "f(U)");
    parameter Integer rows(min = 1) = 1, columns(min = 1) = rows;
    parameter OfMatrix f = OfMatrix.conjugate annotation(Evaluate = true);
    Input u[rows, columns] annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
    Output y[if isNumber then 1 elseif turns then columns else rows, if isNumber then 1 elseif turns then rows else columns] annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  protected
    parameter Boolean isNumber = f == OfMatrix.determinant or f == OfMatrix.trace, turns = f == OfMatrix.hermitian or f == OfMatrix.transpose;
  equation
    assert(rows == columns or turns or f == OfMatrix.conjugate, "The matrix must be square");
    if f == OfMatrix.conjugate then
      y.re = u.re;
      y.im = -u.im;
    elseif turns then
      y.re = transpose(u.re);
      y.im = (if f == OfMatrix.hermitian then -1 else 1) * transpose(u.im);
    elseif f == OfMatrix.trace then
      y.re = [sum(u[k, k].re for k in 1:rows)];
      y.im = [sum(u[k, k].im for k in 1:rows)];
    elseif f == OfMatrix.determinant then
      {y[1, 1].re, y[1, 1].im} = Pairs.determinant(u.re, u.im);
    else
      u.re * y.re - u.im * y.im = identity(rows);
      u.re * y.im + u.im * y.re = zeros(rows, rows);
    end if;
  end MatrixFunctionOfOne;

  block MatrixProduct "An array of Sums adds and subtracts matrices"
    extends Bases.Block(caption = "U1 U2");
    parameter Integer rows(min = 1) = 1, columns(min = 1) = rows "Of the first input";
    parameter Integer width(min = 1) = columns "The columns of the second input and of the output";
    Input u1[rows, columns] annotation(Placement(transformation(extent = {{-120, 20}, {-100, 40}})));
    Input u2[columns, width] annotation(Placement(transformation(extent = {{-120, -40}, {-100, -20}})));
    Output y[rows, width] annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  equation
    y.re = u1.re * u2.re - u1.im * u2.im;
    y.im = u1.re * u2.im + u1.im * u2.re;
  end MatrixProduct;
end Complex;
