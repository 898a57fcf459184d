within EqSim.Blocks;
package Signal "Blocks that count, watch and check signals"
  type Statistic = enumeration(sum, mean, rms);

  block Counter
    extends Bases.Source(caption = "count", y = y0 + increment * max(ticks - 1, 0));
    extends Bases.Counting;
    parameter Real y0 = 1, increment = 1;
  end Counter;

  block Cumulative "The sum, mean or root mean square of all samples so far"
    extends Bases.Unary(caption = "sum");
    extends Bases.Counting;
    parameter Statistic statistic = Statistic.sum annotation(Evaluate = true);
  protected
    discrete Real total(start = 0, fixed = true);
  equation
    when tick then
      total = pre(total) + (if statistic == Statistic.rms then u ^ 2 else u);
    end when;
    y = if statistic == Statistic.sum then total elseif statistic == Statistic.mean then total / max(ticks, 1) else sqrt(total / max(ticks, 1));
  end Cumulative;

  block ZeroCrossing "True for a short while after its input has crossed a level"
    extends Bases.Block(caption = "crossing");
    parameter Real level = 0;
    parameter Edge direction = Edge.either;
    parameter Units.Time width(min = 0) = 0.01 "Of each pulse";
    Signals.RealInput u annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
    Signals.BooleanOutput y = time < until annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  protected
    discrete Units.Time until(start = -Events.never, fixed = true);
  equation
    when {u > level and (direction == Edge.rising or direction == Edge.either), u < level and (direction == Edge.falling or direction == Edge.either)} then
      until = time + width;
    end when;
  end ZeroCrossing;

  block InitialCondition "A given value while the model is initialised, and then its input"
    extends Bases.Unary(caption = "first", y = if initial() then y0 else u);
    parameter Real y0 = 1;
  end InitialCondition;

  block Probe "The sizes of a signal"
    extends Bases.Block(caption = "size");
    parameter Integer rows(min = 1) = 1, columns(min = 1) = 1;
    Signals.RealInput u[rows, columns] annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
    Signals.RealOutput width = rows * columns annotation(Placement(transformation(extent = {{100, 20}, {120, 40}})));
    Signals.RealOutput sizes[2] = size(u) annotation(Placement(transformation(extent = {{100, -40}, {120, -20}})));
  end Probe;

  block Specification "Passes a signal on. One of another size or type cannot be connected, and one out of range stops the run"
    extends Bases.Block(caption = "check");
    parameter Integer n(min = 1) = 1;
    parameter Real lower = -1e300, upper(min = lower) = 1e300;
    Signals.RealInput u[n] annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
    Signals.RealOutput y[n] = u annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  equation
    for k in 1:n loop
      assert(u[k] >= lower and u[k] <= upper, "The signal is out of its range");
    end for;
  end Specification;
end Signal;
