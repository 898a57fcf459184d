package Jointed "Populations in a connection graph, or with states that are chosen in the run. Each case checks itself at time 2"
  record Heading
    Real c, s;

    encapsulated function equalityConstraint
      import Jointed.Heading;
      input Heading a, b;
      output Real residue[1];
    algorithm
      residue := {atan2(a.c*b.s - a.s*b.c, a.c*b.c + a.s*b.s)};
    end equalityConstraint;
  end Heading;

  connector Frame
    Heading heading;
    flow Real torque;
  end Frame;

  model Base
    Frame frame;
  equation
    Connections.root(frame.heading);
    frame.heading.c = 1;
    frame.heading.s = 0;
  end Base;

  model Hinge "With a spring"
    parameter Real k = 1;
    Frame a, b;
    Real phi;
  equation
    Connections.branch(a.heading, b.heading);
    b.heading.c = a.heading.c*cos(phi) - a.heading.s*sin(phi);
    b.heading.s = a.heading.s*cos(phi) + a.heading.c*sin(phi);
    a.torque + b.torque = 0;
    b.torque = k*phi;
  end Hinge;

  model Twist
    parameter Real torque = 1;
    Frame frame;
  equation
    frame.torque = -torque;
  end Twist;

  model Link
    parameter Real torque = 0.1;
    Frame a, b;
    Hinge hinge;
    Twist twist(torque = torque);
  equation
    connect(a, hinge.a);
    connect(hinge.b, b);
    connect(twist.frame, b);
  end Link;

  model Bob "A point that circles on a string, in x and y"
    parameter Real speed = 1;
    Real x(start = 1), y(start = 0, fixed = true), vx = der(x), vy(start = speed, fixed = true) = der(y), pull;
  equation
    der(vx) = -pull*x;
    der(vy) = -pull*y;
    x^2 + y^2 = 1;
  end Bob;

  package Cases
    model OnOneBase
      Base base;
      dynamic Link l[:];
    equation
      when sample(0.1, 0.3) then create l(torque = time); end when;
      for one in l loop connect(one.a, base.frame); end for;
      when terminal() then assert(abs(l[4].b.heading.s - sin(1)) < 1e-9 and abs(base.frame.torque - 7) < 1e-9, "each is turned by its own torque"); end when;
    end OnOneBase;

    model ClosedLoops "Two hinges in each member share its torque"
      model Pair
        extends Link;
        Hinge second(k = 3);
      equation
        connect(a, second.a);
        connect(second.b, b);
      end Pair;

      Base base;
      dynamic Pair l[:];
    equation
      when sample(0.1, 0.3) then create l(torque = time); end when;
      for one in l loop connect(one.a, base.frame); end for;
      when terminal() then assert(abs(l[4].second.phi - 0.25) < 1e-9, "a stiffness of four"); end when;
    end ClosedLoops;

    model Arm "Each link hangs on the one before"
      Base base;
      dynamic Link l[:];
    equation
      when sample(0.1, 0.3) then create l(); end when;
      when time > 1.5 then remove l[2]; end when;
      dynamic if size(l, 1) > 0 then connect(base.frame, l[1].a); end if;
      for i in 2:size(l, 1) loop connect(l[i - 1].b, l[i].a); end for;
      when terminal() then assert(abs(l[6].b.heading.s - sin(2.1)) < 1e-9, "a tenth of 6 + 5 + ... + 1"); end when;
    end Arm;

    model Bobs "Each chooses between x and y as it goes round, also across a change of configuration"
      dynamic Bob b[:];
      dynamic Base base if time > 1.3;
    equation
      when sample(0, 0.25) and time < 1.1 then create b(speed = 3 + 4*time); end when;
      when time > 1.6 then remove b[1]; end when;
      when terminal() then
        assert(abs(b[1].x - cos(7)) < 1e-4 and abs(b[4].y - sin(7)) < 1e-4 and abs(b[2].pull - 25) < 1e-3, "at their speeds");
      end when;
    end Bobs;
  end Cases;
end Jointed;
