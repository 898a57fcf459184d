package LibraryHabits "What libraries in use rely on"
  model BranchesByName "Only an external function can tell which branch holds"
    parameter String wanted = "co2";
    parameter Boolean isFiltered = Modelica.Utilities.Strings.isEqual(wanted, "CO2", caseSensitive = false);
    Real kept, passed;
  equation
    if isFiltered then
      kept = 0.25*time;
    end if;
    passed = time - kept;
    assert(abs(passed - 0.75*time) < 1e-12, "the wrong branch holds");
    annotation(experiment(StopTime = 1));
  end BranchesByName;

  model RedeclaredTwice
    package Water constant Real density = 1000; end Water;
    package Oil constant Real density = 900; end Oil;
    package Brine constant Real density = 1200; end Brine;
    model Tank
      replaceable package Medium = Water;
      Real mass = 2*Medium.density;
    end Tank;
    model OilTank extends Tank(redeclare package Medium = Oil); end OilTank;
    extends OilTank(redeclare package Medium = Brine);
  equation
    assert(abs(mass - 2400) < 1e-9, "the mass is " + String(mass));
    annotation(experiment(StopTime = 1));
  end RedeclaredTwice;

  model NameInFunction
    function half
      input Real u;
      output Real y = u/2;
    algorithm
      assert(u > -1, "In " + getInstanceName() + ": too small");
    end half;
    Real y = half(time);
  equation
    assert(abs(2*y - time) < 1e-12, "not a half");
    annotation(experiment(StopTime = 1));
  end NameInFunction;

  model OrderOfRising "The Integer results of a call change between events"
    Real sorted[2];
    Integer order[2];
    discrete Real swapped(start = -1, fixed = true);
  equation
    (sorted, order) = Modelica.Math.Vectors.sort({time^2, 0.16});
    when order[1] == 2 then
      swapped = time;
    end when;
    when terminal() then
      assert(abs(swapped - 0.4) < 1e-9, "they swapped at " + String(swapped));
    end when;
    annotation(experiment(StopTime = 1));
  end OrderOfRising;

  model FloatingSecondary "Nothing grounds the secondary side, whose voltages and currents are determined all the same"
    import Modelica.Electrical.Analog.*;
    Sources.SineVoltage source(V = 10, f = 1);
    Basic.Resistor line(R = 4), upper(R = 1), lower(R = 3), beside(R = 4);
    Ideal.IdealTransformer transformer(n = 2);
    Basic.Ground ground;
  equation
    connect(source.p, line.p);
    connect(line.n, transformer.p1);
    connect(transformer.n1, ground.p);
    connect(source.n, ground.p);
    connect(transformer.p2, upper.p);
    connect(upper.n, lower.p);
    connect(lower.n, transformer.n2);
    connect(transformer.p2, beside.p);
    connect(beside.n, transformer.n2);
    assert(abs(line.i - source.v/12) < 1e-9 and abs(lower.v - source.v/4) < 1e-9, "the load is not 2 Ohm");
    annotation(experiment(StopTime = 1));
  end FloatingSecondary;

  model FloatingStar "A star point is not a floating level: its balance constrains a state, whose derivative fixes it"
    connector Pin
      Real v(unit = "V");
      flow Real i(unit = "A");
    end Pin;
    constant Real T[3, 3] = [1, 1, 1; 2, -1, -1; 0, 1, -1];
    Pin line[3], star;
    Real current[3] "The common part, and two differences";
    Real i[3], drop[3], voltage[3];
  initial equation
    current[2:3] = {0, 0};
  equation
    drop = line.v - fill(star.v, 3);
    voltage = T*drop;
    T*i = current + {0, 1, 1} .* voltage;
    der(current) = voltage;
    line.v + i = {1, 2, 6};
    0 = sum(i);
    assert(abs(star.v - 3) < 1e-6 and abs(i[3] - 3 + 1.5*exp(-time/2)) < 1e-5, "the star is at " + String(star.v));
    annotation(experiment(StopTime = 1));
  end FloatingStar;

  model PortAtRest "A port without flow adds nothing to a mix, however small the other flow is"
    connector Port
      Real p;
      flow Real m_flow;
      stream Real h_outflow;
    end Port;
    model Feed
      parameter Real rate, h;
      Port port(m_flow = -rate, h_outflow = h);
    end Feed;
    model Drain
      Port port(p = 1, h_outflow = 0);
      Real h = inStream(port.h_outflow);
    end Drain;
    Feed trickle(rate = 1e-3, h = 100), shut(rate = 0, h = 5000);
    Drain drain;
  equation
    connect(trickle.port, drain.port);
    connect(shut.port, drain.port);
    assert(abs(drain.h - 100) < 1e-3, "the mix is " + String(drain.h));
    annotation(experiment(StopTime = 1));
  end PortAtRest;

  model FlowThatStops "The outlet's temperature is undetermined without flow, and stays where it was"
    Real rate = max(0, 0.5 - time);
    Real outlet(start = 300), heat;
  equation
    heat = rate*(outlet - 370);
    heat = -0.1*rate*(outlet - 40);
    when terminal() then
      assert(abs(outlet - 340) < 1e-6, "the outlet is at " + String(outlet));
    end when;
    annotation(experiment(StopTime = 1));
  end FlowThatStops;

  model TimerFromSample "A ramp passes its threshold just at a sample, so the timer that it starts ends at one too"
    Real level = 1e-3*time;
    discrete Real deadline(start = 1e9, fixed = true), seen(start = -1, fixed = true);
  equation
    when max(level, 0) > 0.25 then
      deadline = time + 500;
    end when;
    when sample(0, 50) then
      seen = if pre(seen) < 0 and time >= deadline - 1e-10 then time else pre(seen);
    end when;
    when terminal() then
      assert(abs(seen - 750) < 1e-6, "it was seen at " + String(seen));
    end when;
    annotation(experiment(StopTime = 1000));
  end TimerFromSample;

  model FlowInTheLastBits "The flow is driven by the rounding errors of two pressures, and a temperature by the flow"
    parameter Real drop = 1e-6;
    Real flowRate(start = 1e-10), middle, enthalpy(start = 8e4, nominal = 1e5);
  equation
    3e5 + drop - middle = 1e4*flowRate*(1 + 1e-6*enthalpy);
    middle - 3e5 = 1e4*flowRate*(1 + flowRate^2);
    enthalpy = 8e4 + 1e-6*flowRate/(flowRate^2 + 1e-24) - 1e-3*enthalpy^2/1e5;
    assert(abs(flowRate*1e4*(2 + 1e-6*enthalpy)/drop - 1) < 1e-2, "the flow is " + String(flowRate));
    annotation(experiment(StopTime = 1, Interval = 1));
  end FlowInTheLastBits;

  model NarrowHysteresis "Switching on takes the signal back below the upper threshold, but not below the lower"
    Real u = time - 0.5 - (if isOn then 0.01 else 0);
    Boolean isOn(start = false, fixed = true);
    discrete Real switched(start = -1, fixed = true);
  equation
    isOn = not pre(isOn) and u > 0.1 or pre(isOn) and u >= -0.1;
    when isOn then
      switched = time;
    end when;
    when terminal() then
      assert(abs(switched - 0.6) < 1e-9, "it switched at " + String(switched));
    end when;
    annotation(experiment(StopTime = 1));
  end NarrowHysteresis;

  model HysteresisAmongMany "The same where an event evaluates only what has changed"
    extends NarrowHysteresis;
    Integer counts[400](each start = 0, each fixed = true);
  equation
    for i in 1:400 loop
      when time >= 2 + i then
        counts[i] = i;
      end when;
    end for;
  end HysteresisAmongMany;

  model PoleThatCancels "The slope is 1, though it is undefined where the share is exactly 1"
    Real share = 1.001 + 0.5*time^3;
    Real ratio = share/(1 - share);
    Real y(start = 0, fixed = true);
  equation
    der(y) = 1/(1 - share)^2/(0.6 + ratio)^2*(0.6 + 0.4*share)^2*(1 + time^2);
    when terminal() then
      assert(abs(y - 8/3) < 1e-6, "y is " + String(y));
    end when;
    annotation(experiment(StartTime = -1, StopTime = 1, Tolerance = 1e-8));
  end PoleThatCancels;

  model RoundedInteger "Rounding makes a function's Integer result change at events only"
    function tenths
      input Real u;
      output Integer n = integer(10*u);
    end tenths;

    Integer count = integer(tenths(time));
    discrete Real third(start = -1, fixed = true);
  equation
    when count == 3 then
      third = time;
    end when;
    when terminal() then
      assert(abs(third - 0.3) < 1e-8 and count == 5, "the third step is at " + String(third));
    end when;
    annotation(experiment(StopTime = 0.55, Interval = 0.55));
  end RoundedInteger;

  model SizeOfAStream "An array takes its size from inStream, before anything is connected"
    connector Port
      Real p;
      flow Real m;
      stream Real X[2];
    end Port;

    model Source
      Port port(p = 1, X = {0.25, 0.75});
    end Source;

    model Sink
      Port port(m = 1, X = {0, 0});
      Real percent[:] = 100*inStream(port.X);
    end Sink;

    Source source;
    Sink sink;
  equation
    connect(source.port, sink.port);
    assert(abs(sink.percent[2] - 75) < 1e-12 and size(sink.percent, 1) == 2, "the wrong mixture arrives");
    annotation(experiment(StopTime = 1));
  end SizeOfAStream;

  model LeastNumber "A comparison with the least number that there is, of a signal that rests at zero"
    Real speed = max(0, time - 0.3);
    Real y(start = 0, fixed = true);
  equation
    der(y) = noEvent(if speed < 2.2250738585072014e-308 then 0 else speed);
    when terminal() then
      assert(abs(y - 0.7^2/2) < 1e-6, "y is " + String(y));
    end when;
    annotation(experiment(StopTime = 1));
  end LeastNumber;

  model TimeOfEntry "What has just entered a pipe is not late, and what leaves it is one transit old"
    Real atInlet, atOutlet;
  equation
    (atInlet, atOutlet) = spatialDistribution(time, time, 10*time^2, true, {0, 1}, {0, 0});
    assert(abs(atInlet - time) < 1e-14, "the inlet is at " + String(atInlet));
    when terminal() then
      assert(abs(atOutlet - sqrt(0.9)) < 1e-5, "the outlet is at " + String(atOutlet));
    end when;
    annotation(experiment(StopTime = 1));
  end TimeOfEntry;

  model InitialEquationUnderIf
    Real x;
  equation
    der(x) = 1;
    if initial() then
      2*x = 6;
    end if;
    assert(abs(x - 3 - time) < 1e-9, "x is " + String(x));
    annotation(experiment(StopTime = 1));
  end InitialEquationUnderIf;
end LibraryHabits;
