within EqSim.Examples;
model ModelVersions "A coil is a plain resistance at first, and gains its inductance during the run"
  model Coil
    extends Electrical.Branch;
    parameter Units.Resistance R = 2;
    parameter Units.Inductance L = 0.01;
    input Boolean isDetailed "Bind it to a parameter to choose one version for the whole run";
  equation
    dynamic if isDetailed then
      v = R * i + L * der(i);
    else
      v = R * i;
    end if;
    annotation(Icon(graphics = {Rectangle(extent = {{-50, -20}, {50, 20}}, fillPattern = FillPattern.Solid)}));
  end Coil;

  parameter Units.Time change(min = 1e-6) = 0.025 "When the detailed version takes over the current";
  Electrical.SineVoltage source(V = 10, f = 50) annotation(Placement(transformation(origin = {-30, 0}, extent = {{-10, -10}, {10, 10}}, rotation = 270)));
  Coil coil(isDetailed = time >= change) annotation(Placement(transformation(origin = {30, 0}, extent = {{-10, -10}, {10, 10}}, rotation = 270)));
  Electrical.Ground ground annotation(Placement(transformation(origin = {-30, -36}, extent = {{-10, -10}, {10, 10}})));
  output Units.Current current = coil.i;
protected
  parameter Units.AngularVelocity w = 2 * Units.pi * source.f;
  parameter Units.Current peak = source.V / sqrt(coil.R ^ 2 + (w * coil.L) ^ 2);
  parameter Units.Angle lag = atan(w * coil.L / coil.R);
  parameter Units.Current surplus = source.V / coil.R * sin(w * change) - peak * sin(w * change - lag);
equation
  connect(source.p, coil.p) annotation(Line(points = {{-30, 10}, {-30, 20}, {30, 20}, {30, 10}}, color = {0, 90, 200}));
  connect(source.n, ground.p) annotation(Line(points = {{-30, -10}, {-30, -26}}, color = {0, 90, 200}));
  connect(coil.n, ground.p) annotation(Line(points = {{30, -10}, {30, -20}, {-30, -20}, {-30, -26}}, color = {0, 90, 200}));

  when terminal() then
    assert(time < change or abs(current - peak * sin(w * time - lag) - surplus * exp(min(change - time, 0) * coil.R / coil.L)) <= 1e-3 * abs(peak),
      "The current has left the closed form");
  end when;
  annotation(experiment(StopTime = 0.04));
end ModelVersions;
