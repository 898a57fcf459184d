within EqSim.Examples;
model DiscsInBox "Hard discs of two masses fly about in a box, and bounce off each other and the walls"
  model Disc
    parameter Units.Mass m = 1;
    parameter Units.Length radius = 0.2;
    Units.Length s[2](each start = 0, each fixed = true);
    Units.Velocity v[2](each start = 0, each fixed = true);
    Real given[2](each unit = "N.s", each start = 0, each fixed = true) "The impulse that it has given to the walls";
    Visuals.Cylinder shape(diameter = 2 * radius, length = radius / 2, position = {s[1], s[2], radius / 4}, colour = if m > 1 then {220, 90, 30} else {70, 120, 190});
    outer parameter Units.Length side;
  equation
    der(s) = v;
    der(v) = {0, 0};
    for k in 1:2 loop
      when {s[k] < radius, s[k] > side - radius} then
        reinit(v[k], -pre(v[k]));
        given[k] = pre(given[k]) + 2 * m * pre(v[k]);
      end when;
    end for;
  end Disc;

  function bounce "The velocity of a disc after an elastic impact with another"
    input Units.Velocity own[2], relative[2];
    input Units.Length apart[2];
    input Real share "The other's part of their two masses";
    output Units.Velocity after[2] = own - 2 * share * apart * (apart * relative) / (apart * apart);
  end bounce;

  parameter Integer n = 36 "Discs";
  parameter Units.Length radius = 0.2, spacing = 1;
  parameter Units.Velocity speed = 1 "Of each disc at the start";
  final parameter Integer perRow = integer(ceil(sqrt(n)));
  inner parameter Units.Length side = perRow * spacing "Of the box";
  dynamic Disc discs[:] annotation(Placement(transformation(origin = {-20, 0}, extent = {{-10, -10}, {10, 10}})));
  output Units.Energy energy = sum(disc.m * disc.v * disc.v / 2 for disc in discs);
  output Real momentum[2](each unit = "N.s") = sum(disc.m * disc.v + disc.given for disc in discs) "Of the discs and the walls";
  Visuals.Box floor(sides = {side, side, 0.04}, position = {side / 2, side / 2, -0.02}, colour = {225, 225, 220}) annotation(Placement(transformation(origin = {20, 0}, extent = {{-10, -10}, {10, 10}})));
protected
  final parameter Units.Mass masses[n] = {1 + 2 * mod(k, 2) for k in 1:n};
  final parameter Units.Velocity launch[n, 2] = {speed * {cos(k * k), sin(k * k)} for k in 1:n};
equation
  when initial() then
    for k in 1:n loop
      create discs(m = masses[k], radius = radius, s(start = spacing * {mod(k - 1, perRow) + 0.5, div(k - 1, perRow) + 0.5}), v(start = launch[k, :]));
    end for;
  end when;
  for disc in discs loop
    for other in near(discs.s, disc.s, 2 * radius) loop
      when (disc.s - other.s) * (disc.v - other.v) < 0 then
        reinit(disc.v, bounce(pre(disc.v), pre(disc.v) - pre(other.v), disc.s - other.s, other.m / (disc.m + other.m)));
      end when;
    end for;
  end for;
  when terminal() then
    assert(abs(energy / (sum(masses) * speed ^ 2 / 2) - 1) < 1e-9, "Energy is conserved");
    assert(max(abs(momentum - masses * launch)) < 1e-9 * sum(masses) * speed, "Momentum is conserved");
  end when;
  annotation(
    experiment(StopTime = 10),
    Documentation(info = "Only discs that are near each other are looked at, so n may be many thousands. The discs do not spin. A disc must not meet two things in the same instant."));
end DiscsInBox;
