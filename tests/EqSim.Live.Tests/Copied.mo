package Copied "Between them, these models have every kind of state that a run can have"
  model Mixed "State and time events, a sample, a clock, delays, a loop and a pulse"
    parameter Real k = 2;
    input Real u(start = 0);
    Real h(start = 1, fixed = true, min = 0.2), v(start = 0, fixed = true), x(start = 1, fixed = true), z(start = 0.5);
    discrete Real count(start = 0, fixed = true), next(start = 0.3, fixed = true);
    Real clocked(start = 0);
    String label(start = "none", fixed = true);
  equation
    der(h) = v;
    der(v) = -9.81;
    when h < 0 then
      reinit(v, -0.9*pre(v));
      label = "bounce at " + String(time);
    end when;
    when sample(0.05, 0.25) then
      count = pre(count) + h;
    end when;
    when time >= pre(next) then
      next = time + 0.37;
    end when;
    when Clock(0.2) then
      clocked = 0.5*previous(clocked) + sample(x);
    end when;
    z^3 + z = x + u;
    der(x) = -k*delay(x + count, 0.3) + hold(clocked) - z + max(0, 1 - 50*abs(time - 1.1)) + delay(h, 0.2 + 0.1*sin(time), 0.4);
    assert(x < 0.9, "x is large", AssertionLevel.warning);
  end Mixed;

  model Stiff "An oscillator that is stiff for a while"
    Real x(start = 2, fixed = true), y(start = 0, fixed = true), tiny(start = 1e-9, fixed = true);
  equation
    der(x) = y;
    der(y) = (if time < 1.2 then 1e5 else 1)*((1 - x^2)*y - x);
    der(tiny) = -tiny*x^2;
  end Stiff;

  model Smooth "Long enough for the high order to take over"
    Real x(start = 1, fixed = true), y(start = 0, fixed = true);
  equation
    der(x) = 40*y;
    der(y) = -40*x;
  end Smooth;

  model Ladder
    extends Parts.Ladder(n = 110, source(amplitude = 1));
  end Ladder;

  model Plate "Its Jacobian is too wide for a band"
    parameter Integer n = 14;
    Real T[n, n](each start = 0, each fixed = true);
  equation
    for i in 1:n, j in 1:n loop
      der(T[i, j]) = 500*((if i > 1 then T[i - 1, j] else sin(3*time)) + (if i < n then T[i + 1, j] else 0)
        + (if j > 1 then T[i, j - 1] else 0) + (if j < n then T[i, j + 1] else 0) - 4*T[i, j]);
    end for;
  end Plate;

  model Rectifier "A loop through a relation"
    Parts.Source source(level = 0, amplitude = 2);
    Parts.IdealDiode diode;
    Parts.Resistor r(R = 0.5), load(R = 4);
    Parts.Capacitor c(C = 0.1, v(start = 0, fixed = true));
    Parts.Ground ground;
  equation
    connect(source.p, diode.p);
    connect(diode.n, r.p);
    connect(r.n, c.p);
    connect(c.p, load.p);
    connect(source.n, ground.p);
    connect(c.n, ground.p);
    connect(load.n, ground.p);
  end Rectifier;

  model Pendulum "It goes round, so its states are chosen again and again"
    Real x(start = 1, fixed = true), y(start = 0), u, v(start = 8, fixed = true), f;
  equation
    der(x) = u;
    der(y) = v;
    der(u) = -f*x;
    der(v) = -f*y - 9.81;
    x^2 + y^2 = 1;
  end Pendulum;

  model HardLoops "Roots that end, that are tiny, and that tearing spoils"
    parameter Integer n = 30;
    Real g = 1 + 1e3*time^8, w[n], folded(start = -1.5), tiny(start = 1);
  equation
    folded^3 - 3*folded = 6*sin(2*time);
    tiny^3 + 1e-12*tiny = 1e-20*(2 + sin(time));
    for i in 1:n loop
      (if i > 1 then w[i - 1] else 1) + (if i < n then w[i + 1] else 0) = (2 + g)*w[i];
    end for;
  end HardLoops;

  model Externals "A table, a kept array, a transport, an impure generator and probes in a function"
    class Curve
      extends ExternalObject;
      function constructor
        input Real data[:, :];
        output Curve curve;
      external "C" curve = ModelicaStandardTables_CombiTable1D_init2("NoName", "NoName", data, size(data, 1), 2, {2}, 1, 1, 1, false);
      end constructor;
      function destructor
        input Curve curve;
      external "C" ModelicaStandardTables_CombiTable1D_close(curve);
      end destructor;
    end Curve;
    pure function lookUp
      input Curve curve;
      input Real u;
      output Real y;
    external "C" y = ModelicaStandardTables_CombiTable1D_getValue(curve, 1, u);
    end lookUp;
    impure function seed
      input Integer words[33];
      input Integer id;
    external "C" ModelicaRandom_setInternalState_xorshift1024star(words, size(words, 1), id);
    end seed;
    impure function draw
      input Integer id;
      output Real y;
    external "C" y = ModelicaRandom_impureRandom_xorshift1024star(id);
    end draw;
    function ramps
      input Real u;
      input Real a[:];
      output Real y = 0;
    algorithm
      for i in 1:size(a, 1) loop
        y := y + max(0, u - a[i]);
      end for;
      annotation(Inline = false);
    end ramps;
    parameter Curve curve = Curve([0, 0; 0.7, 2; 2, 1]);
    parameter Real knots[40] = {0.05*i for i in 1:40};
    discrete Real noise(start = 0, fixed = true);
    Real place(start = 0, fixed = true), x(start = 0, fixed = true), left, right;
  initial algorithm
    seed(1:33, 7);
  equation
    when sample(0.1, 0.1) then
      noise = draw(7);
    end when;
    der(place) = 1.5;
    (left, right) = spatialDistribution(sin(4*time), 0, place, true);
    der(x) = lookUp(curve, time) + noise + right - 0.1*ramps(time, knots)*x;
  end Externals;

  model Rain "Ever more members, so that the solver's vectors grow"
    model Drop
      Real h(start = 1, fixed = true);
    equation
      der(h) = -h - 0.2;
    end Drop;
    dynamic Drop drops[:];
    Real total = sum(drop.h for drop in drops);
  equation
    when sample(0.1, 0.1) then
      create drops();
    end when;
    for drop in drops loop
      when drop.h < 0.1 then
        remove drop;
      end when;
    end for;
  end Rain;

  model Relays "Stiff members, each with a loop that also runs through their mean"
    model Relay
      parameter Real k = 1;
      input Real drive;
      Real x(start = 0, fixed = true), u;
    equation
      u^3 + 2*u = drive + x;
      der(x) = 1e4*k*(u - x);
    end Relay;
    dynamic Relay r[:];
    Real total = sum(r.x), level = sum(r.u)/40;
  equation
    when initial() then
      for i in 1:20 loop
        create r(k = i);
      end for;
    end when;
    when sample(0.1, 0.2) then
      create r();
    end when;
    when sample(0.25, 0.5) then
      remove r[3];
    end when;
    for relay in r loop
      relay.drive = sin(time) - level;
    end for;
  end Relays;

  model Traffic "Random messages in flight, members with states who come and all go, a mode, and enough timers for an agenda"
    import EqSim.Events.*;
    model Drop
      parameter Real size = 1;
      Real level(start = size, fixed = true), age(start = 0, fixed = true);
    equation
      der(level) = 2000*(sin(9*time) - level);
      der(age) = 1;
    end Drop;
    model Idle
      discrete Real next(start = 0.9, fixed = true);
    equation
      when time >= pre(next) then
        next = time + 0.7;
      end when;
    end Idle;
    Generator door(interval = Random.exponential(0.2));
    Delay road(duration = Random.uniform(0.1, 0.6));
    input message Job arrivals;
    dynamic Drop drops[:];
    Idle idle[200];
    Real total = sum(drop.level for drop in drops), gain;
  equation
    connect(door.leave, road.arrive);
    connect(road.leave, arrivals);
    when received(arrivals) then
      create drops(size = time);
    end when;
    for drop in drops loop
      when drop.age > 0.15 then
        remove drop;
      end when;
    end for;
    dynamic if time > 1 then
      gain = 2*total;
    else
      gain = 0;
    end if;
  end Traffic;
end Copied;
