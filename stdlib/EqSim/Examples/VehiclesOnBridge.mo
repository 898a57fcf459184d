within EqSim.Examples;
model VehiclesOnBridge "Vehicles cross a deck one after another, and their weight makes it swing"
  model Vehicle
    parameter Units.Mass m = 1;
    parameter Units.Velocity v = 1;
    Units.Length x(start = 0, fixed = true) "From the near end";
    input Units.Length road "The height at which it is shown";
    Visuals.Box body(sides = {6, 2.4, 2.6}, position = {x, 0, road + 1.3}, colour = {220, 110, 30});
  equation
    der(x) = v;
  end Vehicle;

  parameter Units.Length span = 40;
  parameter Units.Mass modalMass = 1e5 "Half that of the deck";
  parameter Units.Frequency f = 2 "Of the deck's first mode";
  parameter Real damping(min = 0) = 0.02 "The share of the critical one";
  parameter Units.Mass m = 2e4 "Of each vehicle";
  parameter Units.Velocity v = 25 "Of each vehicle";
  parameter Units.Time headway = 0.7;
  parameter Integer count(min = 0) = 5;
  parameter Units.Acceleration g = 9.8;
  parameter Real magnification = 60 "Of the sag in the animation";
  dynamic Vehicle vehicles[:] annotation(Placement(transformation(origin = {-36, 0}, extent = {{-10, -10}, {10, 10}})));
  output Units.Length sag(start = 0, fixed = true) "At mid-span";
  Units.Velocity sagRate(start = 0, fixed = true);
  Integer entered(start = 0, fixed = true);
  Visuals.Box deck[10](each sides = {1.02 * span / 10, 6, 0.5}, each colour = {150, 160, 175},
    position = {{span * share, 0, -0.25 - magnification * sag * sin(Units.pi * share)} for share in shares},
    angles = {{0, atan(magnification * sag * Units.pi / span * cos(Units.pi * share)), 0} for share in shares}) annotation(Placement(transformation(extent = {{-10, -10}, {10, 10}})));
  Visuals.Box piers[2](each sides = {3, 7, 6}, position = [-1.5, 0, -3; span + 1.5, 0, -3], each colour = {110, 115, 125}) annotation(Placement(transformation(origin = {36, 0}, extent = {{-10, -10}, {10, 10}})));
protected
  constant Real shares[10] = (0.5:10) / 10 "Of the span, to the middle of each piece of the deck";
  parameter Units.AngularVelocity w = 2 * Units.pi * f;
equation
  when sample(0, headway) and pre(entered) < count then
    entered = pre(entered) + 1;
    create vehicles(m = m, v = v);
  end when;
  for vehicle in vehicles loop
    vehicle.road = -magnification * sag * sin(Units.pi * vehicle.x / span);
    when vehicle.x > span then
      remove vehicle;
    end when;
  end for;
  der(sag) = sagRate;
  der(sagRate) + 2 * damping * w * sagRate + w ^ 2 * sag = sum(vehicle.m * g * sin(Units.pi * vehicle.x / span) for vehicle in vehicles) / modalMass;
  annotation(
    experiment(StopTime = 8, Tolerance = 1e-8),
    Documentation(info = "The deck is a simply supported beam in its first mode. A vehicle is a moving weight, which holds while it is much lighter than the deck."));
end VehiclesOnBridge;
