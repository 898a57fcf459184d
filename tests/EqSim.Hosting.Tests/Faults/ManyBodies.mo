package ManyBodies "Populations of the standard library's mechanisms and vessels"
  import Modelica.Mechanics.MultiBody;
  import Modelica.Fluid;

  model Stones "Each flies on a parabola, and spins about one axis through more than a whole turn"
    model Stone
      parameter Real spin = 1;
      MultiBody.Parts.Body body(
        m = 1, r_CM = {0, 0, 0}, r_0(each start = 1, each fixed = true), v_0(start = {1, 5, 1}, each fixed = true),
        angles_fixed = true, w_0_fixed = true, w_0_start = {0, 0, spin});
    end Stone;

    inner MultiBody.World world(g = 10, enableAnimation = false);
    dynamic Stone s[:];
  equation
    when sample(0, 0.25) and time < 0.9 then create s(spin = 8 + 8*time); end when;
    when terminal() then
      assert(abs(s[3].body.r_0[2] - 2.25) < 1e-5, "half a second of flight");
      assert(abs(s[1].body.frame_a.R.T[1, 2] - sin(8)) < 1e-4 and abs(s[2].body.frame_a.R.T[1, 1] - cos(7.5)) < 1e-4, "the angles");
    end when;
    annotation(experiment(StopTime = 1));
  end Stones;

  model Taps "Warm water from several pumps is mixed"
    package Water = Modelica.Media.Water.ConstantPropertyLiquidWater;

    model Tap
      parameter Real rate = 1, T = 300;
      Fluid.Interfaces.FluidPort_b port(redeclare package Medium = Water);
      Fluid.Sources.MassFlowSource_T pump(redeclare package Medium = Water, nPorts = 1, m_flow = rate, T = T);
    equation
      connect(pump.ports[1], port);
    end Tap;

    inner Fluid.System system;
    Fluid.Sensors.TemperatureTwoPort sensor(redeclare package Medium = Water);
    Fluid.Sources.FixedBoundary sink(redeclare package Medium = Water, nPorts = 1);
    dynamic Tap taps[:];
  equation
    connect(sensor.port_b, sink.ports[1]);
    when sample(0.1, 0.25) then create taps(rate = size(taps, 1) + 1, T = 310 + 10*size(taps, 1)); end when;
    for tap in taps loop connect(tap.port, sensor.port_a); end for;
    when terminal() then assert(abs(sensor.T - 330) < 1e-4, "the mean by mass"); end when;
    annotation(experiment(StopTime = 1));
  end Taps;
end ManyBodies;
