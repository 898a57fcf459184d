within EqSim.Blocks;
package Discrete "Sampled blocks. Each has a period of its own"
  type Method = enumeration(forward, backward, trapezoid);

  block Integrator "A reset takes effect at the next sample"
    extends Bases.Unary(caption = "T/(z - 1)");
    extends Bases.Remembering(remembered = u);
    extends Bases.Resettable;
    parameter Method method = Method.forward annotation(Evaluate = true);
  protected
    Boolean hadRisen(start = false, fixed = true), hadFallen(start = false, fixed = true);
  equation
    when {initial(), tick} then
      y = if not pre(hasLast) or rises and not pre(hadRisen) or falls and not pre(hadFallen) then first
        else pre(y) + period * (if method == Method.forward then pre(last) elseif method == Method.backward then u else (pre(last) + u) / 2);
    end when;
    when tick then
      hadRisen = rises;
      hadFallen = falls;
    end when;
  end Integrator;

  block StateSpace "The next x is A x + B u, and y = C x + D u"
    extends Bases.Linear(caption = "A B C D (z)", y(each start = 0, each fixed = true));
    extends Bases.Sampled;
  equation
    when tick then
      x = A * pre(x) + B * u;
      y = if isDirect then C * pre(x) + D * u else C * pre(x);
    end when;
  end StateSpace;

  block TransferFunction "Starts at rest"
    extends Bases.Rational(caption = "b(z)/a(z)", denominator = {1, 2}, y(start = 0, fixed = true));
    extends Bases.Sampled;
  equation
    when tick then
      for k in 1:n loop
        x[k] = (if k < n then pre(x[k + 1]) else 0) + b[k + 1] * u - a[k + 1] * y;
      end for;
      y = (if n > 0 then pre(x[1]) else 0) + (if isDirect then b[1] * u else 0);
    end when;
  end TransferFunction;

  block ZeroPole "A transfer function, given by its roots"
    extends Bases.Factors(poles = {1, 2});
    extends TransferFunction(final numerator = gain * Bases.expand(roots, rootPairs), final denominator = Bases.expand(poles, polePairs));
  end ZeroPole;

  block Filter "A transfer function in rising powers of 1/z"
    parameter Real forward[:] = {1} "The numerator";
    parameter Real back[:] = {1, 2} "The denominator";
    extends TransferFunction(
      final numerator = cat(1, forward, zeros(max(size(back, 1) - size(forward, 1), 0))),
      final denominator = cat(1, back, zeros(max(size(forward, 1) - size(back, 1), 0))));
  end Filter;

  block UnitDelay "Its input at the sample before"
    extends Bases.Unary(caption = "1/z", y(start = y0, fixed = true));
    extends Bases.Remembering(remembered = u, last(start = y0));
    parameter Real y0 = 0 "During the first period";
  equation
    when tick then
      y = pre(last);
    end when;
  end UnitDelay;

  block ZeroOrderHold "Its input at the latest sample"
    extends Bases.Unary(caption = "hold", y(start = 0, fixed = true));
    extends Bases.Sampled;
  equation
    when tick then
      y = u;
    end when;
  end ZeroOrderHold;
end Discrete;
