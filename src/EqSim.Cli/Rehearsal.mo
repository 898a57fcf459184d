package Rehearsal "A little of everything that library models use. See TranslationRehearsal.cs"
  type Temperature = Real(final quantity = "Temperature", final unit = "K", displayUnit = "degC", min = 0, start = 290, nominal = 300);
  type Pressure = Real(final unit = "Pa", min = 0, start = 1e5, nominal = 1e5);
  type Start = enumeration(Fixed, Steady);
  connector In = input Real;
  connector Out = output Real;
  connector BooleanOut = output Boolean;

  partial package AnyMedium
    constant String names[:] = fill("", 0);
    final constant Integer n = size(names, 1);
    constant Real shares[n] = fill(1/n, n);
    replaceable record State
    end State;
    replaceable partial function enthalpy
      input State state;
      output Real h(unit = "J/kg");
    end enthalpy;
  end AnyMedium;

  package Gas
    extends AnyMedium(names = {"first", "second"});
    constant Curve capacity = Curve(x = {200, 300, 400}, y = {990, 1000, 1020});
    redeclare record extends State
      Temperature T;
      Real X[n];
    end State;
    redeclare function extends enthalpy
    algorithm
      h := state.T*(state.X*{capacity.y[1], capacity.y[end]});
      annotation(Inline = true, smoothOrder = 2);
    end enthalpy;
  end Gas;

  record Curve
    Real x[:];
    Real y[size(x, 1)];
  end Curve;

  function slopes
    input Curve curve;
    output Real d[size(curve.x, 1)];
  protected
    Integer n = size(curve.x, 1);
    Real steps[n - 1, 2];
  algorithm
    assert(n > 1, "Only " + String(n) + " points");
    steps := transpose({curve.x[2:n] - curve.x[1:n - 1], curve.y[2:n] - curve.y[1:n - 1]});
    d := cat(1, steps[:, 2]./steps[:, 1], zeros(1));
    while max(abs(d)) > 1e3 loop
      d := d/2;
    end while;
    d[n] := sum(d[i] for i in 1:n - 1)/n;
  end slopes;

  function lookUp
    input Real u;
    input Curve curve;
    input Real d[:];
    output Real y;
    output Integer piece = 1;
  algorithm
    for i in 1:size(d, 1) loop
      if u < curve.x[i] then
        break;
      end if;
      piece := i;
    end for;
    y := curve.y[piece] + d[piece]*(u - curve.x[piece]);
    annotation(Inline = false);
  end lookUp;

  function root
    input Real x;
    input Real width = 0.01;
    output Real y;
  algorithm
    if abs(x) > width then
      y := sign(x)*sqrt(abs(x));
      return;
    end if;
    y := x/sqrt(width);
    annotation(Inline = false, derivative(zeroDerivative = width) = rootRate);
  end root;

  function rootRate
    input Real x;
    input Real width = 0.01;
    input Real dx;
    output Real dy;
  algorithm
    dy := if abs(x) > width then dx/(2*sqrt(abs(x))) else dx/sqrt(width);
  end rootRate;

  connector Port
    replaceable package Medium = AnyMedium;
    Pressure p;
    flow Real m(unit = "kg/s", min = -1e5);
    stream Real h(unit = "J/kg");
    stream Real X[Medium.n];
  end Port;

  expandable connector Bus
  end Bus;

  model Settings
    parameter Start start = Start.Fixed annotation(Evaluate = true);
  end Settings;

  partial model Part
    replaceable package Medium = AnyMedium constrainedby AnyMedium;
    outer Settings settings;
  end Part;

  model Volume
    extends Part;
    parameter Integer count(min = 1) = 2;
    parameter Boolean isHeated = false;
    Port ports[count](redeclare each final package Medium = Medium);
    In heat if isHeated;
    Out T(unit = "K", stateSelect = StateSelect.prefer, start = 300);
    Pressure p(fixed = true, stateSelect = StateSelect.prefer);
    Medium.State state(T = T, X = Medium.shares);
    Real mass = p/(287*T);
    Real energy = mass*Medium.enthalpy(state);
  protected
    In added;
  initial equation
    if settings.start == Start.Steady then der(T) = 0; else T = 300; end if;
  equation
    connect(heat, added);
    if not isHeated then added = 0; end if;
    der(mass) = sum(ports.m);
    der(energy) = added + sum({semiLinear(ports[i].m, inStream(ports[i].h), ports[i].h) for i in 1:count});
    for i in 1:count loop
      assert(cardinality(ports[i]) <= 1, "In " + getInstanceName() + ", a port is used twice");
      ports[i].p = p;
      ports[i].h = energy/mass;
      ports[i].X = state.X;
    end for;
    assert(T > 1, "T is " + String(T), AssertionLevel.warning);
  end Volume;

  model Duct
    extends Part;
    parameter Curve curve(x = 0:2, y = {0, 1, 3});
    final parameter Real d[:] = slopes(curve);
    parameter Real k(fixed = false);
    Port a(redeclare package Medium = Medium), b(redeclare package Medium = Medium);
    Real carried = noEvent(actualStream(a.h));
  initial algorithm
    k := 1e-4*max(d);
  equation
    a.m = homotopy(actual = k*lookUp(root(a.p - b.p), curve, d), simplified = k*(a.p - b.p));
    a.m + b.m = 0;
    a.h = inStream(b.h);
    b.h = inStream(a.h);
    a.X = inStream(b.X);
    b.X = inStream(a.X);
  end Duct;

  block Control
    parameter Real table[:, 2] = [0, 290; 10, 300];
    Bus bus;
    Out y;
    BooleanOut isOn(start = false, fixed = true);
    discrete Real held(start = 0, fixed = true);
    discrete Real since;
    Integer mode(start = 1, fixed = true);
    Real x[2], lag;
  protected
    In u;
  equation
    connect(bus.T, u);
    isOn = u < table[1, 2] or pre(isOn) and u <= table[2, 2];
    when {initial(), edge(isOn)} then
      since = time;
    end when;
    [2, 1 + u/1e3; 1, 3]*x = {lag, held};
    der(lag) = smooth(0, if time >= since + 1 then min(1, max(0, exp(-lag^2))) else tanh(delay(u, 1)));
    y = if isOn then x[1] else mod(time, 10);
  algorithm
    when sample(0, 1) then
      held := pre(u);
      for i in 1:2 loop
        mode := if held > table[i, 2] then integer(held/100) else mode;
      end for;
    end when;
  end Control;

  model Plant
    package Medium = Gas;
    inner Settings settings;
    Volume room(redeclare package Medium = Medium, isHeated = true, count = 3), hall(redeclare package Medium = Medium);
    Duct ducts[3](redeclare each package Medium = Medium);
    Control control;
    Bus bus;
  equation
    connect(room.ports[1], ducts[1].a);
    connect(ducts[1].b, ducts[2].a);
    connect(ducts[1].b, ducts[3].a);
    connect(ducts[2:3].b, hall.ports);
    connect(room.T, bus.T);
    connect(bus, control.bus);
    connect(control.y, room.heat);
    annotation(experiment(StopTime = 2, Tolerance = 1e-6));
  end Plant;
end Rehearsal;
