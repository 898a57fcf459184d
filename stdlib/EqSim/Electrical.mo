within EqSim;
package Electrical "Lumped circuits. Each needs a Ground"
  connector Pin "A terminal"
    Units.Voltage v "Potential";
    flow Units.Current i "Into the component";
    annotation(Icon(graphics = {Ellipse(extent = {{-100, -100}, {100, 100}}, fillColor = {0, 90, 200}, fillPattern = FillPattern.Solid)}));
  end Pin;

  partial model Branch "Carries one current between two terminals"
    extends Signals.Named;
    Pin p annotation(Placement(transformation(extent = {{-110, -10}, {-90, 10}})));
    Pin n annotation(Placement(transformation(extent = {{90, -10}, {110, 10}})));
    Units.Voltage v "Of p over n";
    Units.Current i "From p through the component to n";
  equation
    v = p.v - n.v;
    p.i = i;
    n.i = -i;
    annotation(Icon(graphics = {Line(points = {{-90, 0}, {-50, 0}}), Line(points = {{50, 0}, {90, 0}})}));
  end Branch;

  model Ground "The point from which potentials are measured"
    Pin p annotation(Placement(transformation(extent = {{-10, 90}, {10, 110}})));
  equation
    p.v = 0;
    annotation(Icon(graphics = {Line(points = {{0, 90}, {0, 20}}), Line(points = {{-50, 20}, {50, 20}}), Line(points = {{-25, 0}, {25, 0}})}));
  end Ground;

  model Resistor "Obeys Ohm's law"
    extends Branch;
    parameter Units.Resistance R(start = 1);
  equation
    v = R * i;
    annotation(Icon(graphics = {Rectangle(extent = {{-50, -20}, {50, 20}})}));
  end Resistor;

  model Capacitor "Stores charge without loss"
    extends Branch;
    parameter Units.Capacitance C(start = 1);
  equation
    C * der(v) = i;
    annotation(Icon(graphics = {Line(points = {{-50, 0}, {-10, 0}, {-10, 40}, {-10, -40}}), Line(points = {{50, 0}, {10, 0}, {10, 40}, {10, -40}})}));
  end Capacitor;

  model Inductor "Stores flux without loss"
    extends Branch;
    parameter Units.Inductance L(start = 1);
  equation
    L * der(i) = v;
    annotation(Icon(graphics = {
      Ellipse(extent = {{-50, -18}, {-25, 18}}, endAngle = 180, closure = EllipseClosure.None),
      Ellipse(extent = {{-25, -18}, {0, 18}}, endAngle = 180, closure = EllipseClosure.None),
      Ellipse(extent = {{0, -18}, {25, 18}}, endAngle = 180, closure = EllipseClosure.None),
      Ellipse(extent = {{25, -18}, {50, 18}}, endAngle = 180, closure = EllipseClosure.None)}));
  end Inductor;

  model Diode "Two straight lines that meet at the forward voltage"
    extends Branch;
    parameter Units.Voltage Vf = 0.7 "Above which it conducts";
    parameter Units.Resistance Ron = 1e-2 "Slope while it conducts";
    parameter Units.Conductance Goff = 1e-8 "Leakage while it blocks";
    Boolean conducts(start = false);
  equation
    conducts = v > Vf;
    i = if conducts then Goff * Vf + (v - Vf) / Ron else Goff * v;
    annotation(Icon(graphics = {
      Line(points = {{-50, 0}, {-30, 0}, {-30, 30}, {30, 0}, {-30, -30}, {-30, 0}}),
      Line(points = {{50, 0}, {30, 0}, {30, 30}, {30, -30}})}));
  end Diode;

  model ConstantVoltage "An ideal battery"
    extends Branch;
    parameter Units.Voltage V(start = 1);
  equation
    v = V;
    annotation(Icon(graphics = {Ellipse(extent = {{-50, -50}, {50, 50}}), Text(extent = {{-35, -25}, {35, 25}}, textString = "=")}));
  end ConstantVoltage;

  model StepVoltage "No voltage at first, then a constant one"
    extends Branch;
    parameter Units.Voltage V(start = 1);
    parameter Units.Time at = 0 "When it switches on";
  equation
    v = if time >= at then V else 0;
    annotation(Icon(graphics = {Ellipse(extent = {{-50, -50}, {50, 50}}), Line(points = {{-30, -20}, {0, -20}, {0, 20}, {30, 20}})}));
  end StepVoltage;

  model SineVoltage "An ideal alternating source"
    extends Branch;
    parameter Units.Voltage V(start = 1) "Peak value";
    parameter Units.Frequency f(start = 1);
    parameter Units.Angle phase = 0 "At time 0";
  equation
    v = V * sin(2 * Units.pi * f * time + phase);
    annotation(Icon(graphics = {Ellipse(extent = {{-50, -50}, {50, 50}}), Text(extent = {{-35, -25}, {35, 25}}, textString = "~")}));
  end SineVoltage;

  model ConstantCurrent "Drives a current from p through itself to n"
    extends Branch;
    parameter Units.Current I(start = 1);
  equation
    i = I;
    annotation(Icon(graphics = {Ellipse(extent = {{-50, -50}, {50, 50}}), Line(points = {{0, -50}, {0, 50}})}));
  end ConstantCurrent;

  model ControlledVoltage "An ideal source that follows a signal"
    extends Branch;
    Signals.RealInput V(unit = "V") annotation(Placement(transformation(extent = {{-10, 90}, {10, 110}})));
  equation
    v = V;
    annotation(Icon(graphics = {Ellipse(extent = {{-50, -50}, {50, 50}}), Line(points = {{-50, 0}, {50, 0}})}));
  end ControlledVoltage;

  model ControlledCurrent "Drives a current that follows a signal, from p through itself to n"
    extends Branch;
    Signals.RealInput I(unit = "A") annotation(Placement(transformation(extent = {{-10, 90}, {10, 110}})));
  equation
    i = I;
    annotation(Icon(graphics = {Ellipse(extent = {{-50, -50}, {50, 50}}), Line(points = {{0, -50}, {0, 50}})}));
  end ControlledCurrent;

  model Switch "Ideal: no voltage while closed, and no current while open"
    extends Branch;
    Signals.BooleanInput closed annotation(Placement(transformation(extent = {{-10, 90}, {10, 110}})));
  equation
    dynamic if closed then v = 0; else i = 0; end if;
    annotation(Icon(graphics = {Line(points = {{-50, 0}, {45, 35}})}),
      Documentation(info = "Capacitors that it joins share their charge at once. Each part that it cuts off needs a path to a Ground."));
  end Switch;

  model Voltmeter "Ideal: takes no current"
    extends Branch;
    Signals.RealOutput V(unit = "V") annotation(Placement(transformation(extent = {{-10, -110}, {10, -90}})));
  equation
    i = 0;
    V = v;
    annotation(Icon(graphics = {Ellipse(extent = {{-50, -50}, {50, 50}}), Text(extent = {{-35, -25}, {35, 25}}, textString = "V")}));
  end Voltmeter;

  model Ammeter "Ideal: takes no voltage"
    extends Branch;
    Signals.RealOutput I(unit = "A") annotation(Placement(transformation(extent = {{-10, -110}, {10, -90}})));
  equation
    v = 0;
    I = i;
    annotation(Icon(graphics = {Ellipse(extent = {{-50, -50}, {50, 50}}), Text(extent = {{-35, -25}, {35, 25}}, textString = "A")}));
  end Ammeter;
end Electrical;
