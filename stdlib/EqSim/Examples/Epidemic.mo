within EqSim.Examples;
model Epidemic "An infection spreads as a continuous flow, and its worst cases wait for beds as transactions"
  model Patient "Stays until a tenth of the illness is left"
    extends Events.Transaction(isDone = illness < 0.1);
    parameter Units.Time recovery = 4 * day;
    Real illness(start = 1, fixed = true);
  equation
    der(illness) = -illness / recovery;
  end Patient;

  constant Units.Time day = 86400;
  parameter Real people(min = 1) = 10000;
  parameter Real firstCases(min = 0, max = people) = 10;
  parameter Units.Frequency contacts = 0.3 / day, recoveries = 0.1 / day;
  parameter Real casesPerPatient(min = 1) = 100;
  output Real susceptible(start = people - firstCases, fixed = true), infectious(start = firstCases, fixed = true);
  output Real waiting(unit = "1") = beds.length, inBed(unit = "1") = beds.held;
  Integer patients(start = 0, fixed = true);
  output message Events.Job fallsIll annotation(Placement(transformation(origin = {-60, 10}, extent = {{-10, -10}, {10, 10}})));
  Events.Resource beds(units = 15) annotation(Placement(transformation(origin = {-24, 10}, extent = {{-10, -10}, {10, 10}})));
  Events.Activity ward(redeclare model Member = Patient) annotation(Placement(transformation(origin = {24, 10}, extent = {{-10, -10}, {10, 10}})));
  Events.Sink home annotation(Placement(transformation(origin = {24, -26}, extent = {{-10, -10}, {10, 10}})));
equation
  der(susceptible) = -contacts * susceptible * infectious / people;
  der(infectious) = -der(susceptible) - recoveries * infectious;
  when people - firstCases - susceptible > (pre(patients) + 1) * casesPerPatient then
    patients = pre(patients) + 1;
    send fallsIll(Events.Job(id = patients, born = time));
  end when;
  connect(fallsIll, beds.arrive) annotation(Line(points = {{-60, 10}, {-34, 10}}, color = {190, 90, 0}));
  connect(beds.leave, ward.arrive) annotation(Line(points = {{-14, 10}, {14, 10}}, color = {190, 90, 0}));
  connect(ward.leave, beds.release) annotation(Line(points = {{34, 10}, {40, 10}, {40, -6}, {-4, -6}, {-4, 4}, {-14, 4}}, color = {190, 90, 0}));
  connect(beds.released, home.arrive) annotation(Line(points = {{-19, 0}, {-19, -26}, {14, -26}}, color = {190, 90, 0}));

  assert(abs(susceptible + infectious - people - people * recoveries / contacts * log(susceptible / (people - firstCases))) < 1e-3 * people,
    "The epidemic has left its invariant");
  annotation(
    experiment(StopTime = 1.296e7, Tolerance = 1e-8),
    Documentation(info = "Everyone meets everyone alike, and nobody falls ill twice. The hospital does not slow the spread. The run is 150 days."));
end Epidemic;
