within EqSim.Blocks;
package Continuous "Blocks with memory, in continuous time"
  block Derivative "The backward difference over one period, and zero at first"
    extends Bases.Unary(caption = "du/dt", y(start = 0, fixed = true));
    extends Bases.Remembering(period = 0.01, remembered = u);
  equation
    when tick then
      y = if pre(hasLast) then (u - pre(last)) / period else 0;
    end when;
  end Derivative;

  block Integrator
    extends Bases.Unary(caption = "1/s");
    extends Bases.Resettable;
  initial equation
    y = first;
  equation
    der(y) = u;
    if resetOn <> Edge.none then
      when {rises, falls} then
        reinit(y, first);
      end when;
    end if;
  end Integrator;

  block Memory "Its input of one short period ago" extends Discrete.UnitDelay(period = 0.01); end Memory;

  block StateSpace "der(x) = A x + B u and y = C x + D u"
    extends Bases.Linear(caption = "A B C D");
  equation
    der(x) = A * x + B * u;
    y = if isDirect then C * x + D * u else C * x;
  end StateSpace;

  block TransferFunction "Starts at rest"
    extends Bases.Rational(caption = "b(s)/a(s)", denominator = {1, 1});
  equation
    for k in 1:n loop
      der(x[k]) = (if k < n then x[k + 1] else 0) + b[k + 1] * u - a[k + 1] * y;
    end for;
    y = (if n > 0 then x[1] else 0) + (if isDirect then b[1] * u else 0);
  end TransferFunction;

  block ZeroPole "A transfer function, given by its roots"
    extends Bases.Factors(poles = {0, -1});
    extends TransferFunction(final numerator = gain * Bases.expand(roots, rootPairs), final denominator = Bases.expand(poles, polePairs));
  end ZeroPole;

  block TransportDelay
    extends Bases.Unary(caption = "delay");
    parameter Units.Time duration(min = 0) = 1;
    parameter Real y0 = 0 "Until the first input comes through";
  protected
    parameter Units.Time begin(fixed = false);
  initial equation
    begin = time;
  equation
    y = if time < begin + duration then y0 else delay(u, duration);
  end TransportDelay;

  block VariableTransportDelay "Its input of a varying time ago"
    extends Bases.Unary(caption = "delay(t)");
    Signals.RealInput duration annotation(Placement(transformation(origin = {0, -65}, extent = {{-10, -10}, {10, 10}}, rotation = 90)));
    parameter Units.Time longest(min = 0) = 10 "A longer delay stops the run";
    parameter Real y0 = 0 "Stands for the input before the start";
  protected
    parameter Units.Time begin(fixed = false);
  initial equation
    begin = time;
  equation
    y = if time - duration < begin then y0 else delay(u, duration, longest);
  end VariableTransportDelay;
end Continuous;
