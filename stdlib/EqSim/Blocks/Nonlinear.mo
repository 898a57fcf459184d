within EqSim.Blocks;
package Nonlinear "Limits, switches and hysteresis"
  block Backlash "Follows its input once the play is taken up. A turn of the input is found to within one period"
    extends Bases.Unary(caption = "play", y = max(u - width / 2, min(pre(last), u + width / 2)));
    extends Bases.Remembering(period = 0.01, remembered = y, last(start = y0));
    parameter Real width(min = 0) = 1, y0 = 0;
  end Backlash;

  block Friction "Coulomb and viscous friction at the speed u. Translational.Friction can also stick"
    extends Bases.Unary(caption = "friction", y = viscous * u + (if u > 0 then coulomb elseif u < 0 then -coulomb else 0));
    parameter Real coulomb(min = 0) = 2, viscous(min = 0) = 1;
  end Friction;

  block DeadZone "How far its input is outside a band"
    extends Bases.Unary(caption = "dead zone", y = if u > upper then u - upper elseif u < lower then u - lower else 0);
    parameter Real lower = -1, upper(min = lower) = 1;
  end DeadZone;

  block ManualSwitch
    extends Bases.Binary(caption = "manual", y = if takesSecond then u2 else u1);
    input Boolean takesSecond = false "Left at true or false, it can be flipped during a run" annotation(__EqSim_manual = true);
  end ManualSwitch;

  block MultiportSwitch "Passes the input that the whole part of its control names, from one"
    extends Bases.Source(caption = "u[k]", y = u[max(1, min(integer(control), n))]);
    parameter Integer n(min = 1) = 2;
    Signals.RealInput u[n] annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
    Signals.RealInput control annotation(Placement(transformation(origin = {0, -65}, extent = {{-10, -10}, {10, 10}}, rotation = 90)));
  equation
    assert(control >= 1 and control < n + 1, "The control names no input");
  end MultiportSwitch;

  block Quantizer "The nearest multiple of a step"
    extends Bases.Unary(caption = "steps", y = step * floor(u / step + 0.5));
    parameter Real step(min = 0) = 0.5;
  end Quantizer;

  block RateLimiter "Follows its input, at no more than the given rates"
    extends Bases.Unary(caption = "rate limit");
    extends Bases.Remembering(period = 0.01, remembered = y);
    parameter Real rising(min = 0) = 1, falling(max = 0) = -1;
  initial equation
    y = u;
  equation
    when tick then
      y = if pre(hasLast) then pre(last) + max(falling * period, min(u - pre(last), rising * period)) else pre(y);
    end when;
  end RateLimiter;

  block Relay "Goes on above one level, and off below another"
    extends Bases.Unary(caption = "relay", y = if isOn then yOn else yOff);
    parameter Real offBelow = -1, onAbove(min = offBelow) = 1, yOn = 1, yOff = 0;
    Boolean isOn(start = false, fixed = true) = u > onAbove or pre(isOn) and u >= offBelow;
  end Relay;

  block Saturation
    extends Bases.Unary(caption = "limit", y = if u > upper then upper elseif u < lower then lower else u);
    parameter Real lower = -1, upper(min = lower) = 1;
  end Saturation;

  block Switch "Passes the first input while its control is at or above a threshold, and else the second"
    extends Bases.Binary(caption = "switch", y = if control >= threshold then u1 else u2);
    parameter Real threshold = 0;
    Signals.RealInput control annotation(Placement(transformation(origin = {0, -65}, extent = {{-10, -10}, {10, 10}}, rotation = 90)));
  end Switch;
end Nonlinear;
