within EqSim;
package Examples "Models that check themselves against closed forms or conservation laws"
  model Rectifier "A diode charges a smoothing capacitor from an alternating source"
    Electrical.SineVoltage source(V = 12, f = 50);
    Electrical.Resistor winding(R = 2);
    Electrical.Diode diode;
    Electrical.Capacitor capacitor(C = 1e-3, v(start = 0, fixed = true));
    Electrical.Resistor load(R = 100);
    Electrical.Ground ground;
    output Units.Voltage supply = source.v "Of the source";
    output Units.Voltage smoothed = load.v "Across the load";
    output Units.Current charging = diode.i "Through the diode";
  protected
    Units.Energy supplied(start = 0, fixed = true), lost(start = 0, fixed = true);
  equation
    connect(source.p, winding.p);
    connect(winding.n, diode.p);
    connect(diode.n, capacitor.p);
    connect(diode.n, load.p);
    connect(source.n, ground.p);
    connect(capacitor.n, ground.p);
    connect(load.n, ground.p);

    der(supplied) = -source.v * source.i;
    der(lost) = winding.v * winding.i + diode.v * diode.i + load.v * load.i;
    when terminal() then
      assert(abs(supplied - lost - capacitor.C * capacitor.v ^ 2 / 2) < 1e-2 * supplied + 1e-6, "Energy is not conserved");
    end when;
    annotation(experiment(StopTime = 0.1));
  end Rectifier;

  model Ringing "A series circuit rings after a step of voltage"
    Electrical.StepVoltage source(V = 5, at = 1e-3);
    Electrical.Resistor resistor(R = 10);
    Electrical.Inductor inductor(L = 10e-3, i(start = 0, fixed = true));
    Electrical.Capacitor capacitor(C = 1e-6, v(start = 0, fixed = true));
    Electrical.Ground ground;
  protected
    parameter Real decay = resistor.R / (2 * inductor.L);
    parameter Real squared = 1 / (inductor.L * capacitor.C) - decay ^ 2 "The angular frequency's square; positive if it rings";
    parameter Real w = sqrt(max(squared, 1e-12));
    Units.Time t = max(time - source.at, 0);
  equation
    connect(source.p, resistor.p);
    connect(resistor.n, inductor.p);
    connect(inductor.n, capacitor.p);
    connect(capacitor.n, ground.p);
    connect(source.n, ground.p);

    assert(squared <= 0 or abs(capacitor.v - source.V * (1 - exp(-decay * t) * (cos(w * t) + decay / w * sin(w * t)))) <= 1e-2 * abs(source.V),
      "The voltage has left the closed form");
    annotation(experiment(StopTime = 0.01));
  end Ringing;

  model Oscillator "Two masses, joined rigidly, swing on a spring as one: a system of index 3"
    parameter Units.Length amplitude = 0.1;
    Translational.Wall wall;
    Translational.Spring spring(k = 120);
    Translational.Mass cart(m = 2, s(start = amplitude, fixed = true), v(start = 0, fixed = true));
    Translational.Mass cargo(m = 1);
  equation
    connect(wall.joint, spring.a);
    connect(spring.b, cart.joint);
    connect(cart.joint, cargo.joint);

    assert(abs(cargo.s - amplitude * cos(sqrt(spring.k / (cart.m + cargo.m)) * time)) <= 1e-2 * abs(amplitude), "The position has left the closed form");
    annotation(experiment(StopTime = 3));
  end Oscillator;

  model Kettle "A heater warms a litre of water, which loses heat to the room"
    Thermal.Heater heater(P = 200);
    Thermal.Body water(C = 4186, T(start = room.T, fixed = true));
    Thermal.Conductor shell(G = 4);
    Thermal.Ambient room;
  equation
    connect(heater.surface, water.surface);
    connect(water.surface, shell.a);
    connect(shell.b, room.surface);

    assert(abs(water.T - room.T - heater.P / shell.G * (1 - exp(-shell.G / water.C * time))) < 0.5, "The temperature has left the closed form");
    annotation(experiment(StopTime = 3600));
  end Kettle;
end Examples;
