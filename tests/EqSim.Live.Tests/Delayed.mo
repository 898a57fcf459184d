package Delayed "Members with a past, which check themselves. One whose description ends in a full stop is unrolled"
  function check = Crowds.near;

  model Ramp "Its past begins when it does"
    parameter Real lag = 0.25, rate = 1;
    Real x(start = 1, fixed = true), y = delay(x, lag), area(start = 0, fixed = true);
  equation
    der(x) = rate;
    der(area) = y;
  end Ramp;

  package Cases
    model OwnLags "One goes, and the others keep their lines"
      dynamic Ramp r[:];
    equation
      when sample(0, 0.5) and time < 1.75 then create r(lag = 0.25 + time/4, rate = 1 + time); end when;
      when time >= 1.25 then remove r[1]; end when;
      when terminal() then
        check(r[1].y, 1 + 1.5*1.125); check(r[1].area, 1.5 + 0.75*1.125^2);
        check(r[2].area, 1 + 0.5^2); check(r[3].y, 1);
      end when;
    end OwnLags;

    model SameSignal "All delay one signal by the same time, each from its own beginning"
      model Listener
        Real u, y = delay(u, 0.75), area(start = 0, fixed = true);
      equation
        der(area) = y;
      end Listener;

      dynamic Listener l[:];
      Real signal = time, own = delay(signal, 0.75);
    equation
      when sample(0, 0.5) and time < 1.75 then create l(); end when;
      when time >= 1.25 then remove l[1]; end when;
      for one in l loop
        one.u = signal;
      end for;
      when terminal() then
        check(own, 1.25); check(l[1].y, 1.25); check(l[3].y, 1.5); check(l[2].area, 1 + 0.25^2/2);
      end when;
    end SameSignal;

    model Feedback "By the method of steps, also through a change of configuration"
      model Loop
        parameter Real lag = 1;
        Real x(start = 1, fixed = true);
      equation
        der(x) = -delay(x, lag);
      end Loop;

      dynamic Loop l[:];
      dynamic Ramp visitor if time > 0.8 and time < 1.3;
    equation
      when initial() then create l(); end when;
      when time > 0.8 then create l(lag = 0.5); end when;
      when terminal() then check(l[1].x, -0.5); check(l[2].x, 1 - 1.2 + 0.7^2/2 - 0.2^3/6); end when;
    end Feedback;

    model Steps "Jumps come out as events, of a delay that is fixed and of one that varies"
      model Switch
        parameter Real at;
        Real u = if time >= at then 1 else 0, fixedArea(start = 0, fixed = true), varyingArea(start = 0, fixed = true);
      equation
        der(fixedArea) = delay(u, 0.3);
        der(varyingArea) = delay(u, time/4, 1);
      end Switch;

      dynamic Switch s[:];
    equation
      when sample(0.1, 0.3) and time < 0.8 then create s(at = 2*time); end when;
      when time >= 0.9 then remove s[1]; end when;
      when terminal() then
        check(s[1].fixedArea, 0.9); check(s[2].fixedArea, 0.3);
        check(s[1].varyingArea, 2 - 0.8/0.75); check(s[2].varyingArea, 2 - 1.4/0.75);
      end when;
    end Steps;

    model AfterAJump "The past of a capacitor is what it has once it has shared its charge"
      model Cell
        extends Parts.Capacitor(C = 1, v(start = 4, fixed = true));
        Real y = delay(v, 1.5);
      end Cell;

      Parts.Capacitor hub(C = 1, v(start = 0, fixed = true));
      Parts.Ground ground;
      dynamic Cell cells[:];
    equation
      connect(hub.n, ground.p);
      for cell in cells loop
        connect(cell.p, hub.p);
        connect(cell.n, ground.p);
      end for;
      when sample(0.25, 1) then create cells(); end when;
      when terminal() then check(cells[1].y, 2); check(cells[2].y, 8/3); end when;
    end AfterAJump;

    model ManyEvents "Events elsewhere cut the line into short pieces, which are joined but for a corner and a jump"
      model Echo
        Real u = sin(3*time) + abs(time - 0.7) + (if time > 0.9 then 1 else 0), y = delay(u, 0.8);
        Real area(start = 0, fixed = true);
      equation
        der(area) = y;
      end Echo;
      dynamic Echo e[:];
      Integer ticks(start = 0, fixed = true);
    equation
      when initial() then create e(); end when;
      when sample(0, 0.002) then ticks = pre(ticks) + 1; end when;
      when terminal() then
        assert(abs(e[1].y - (sin(3.6) + 1.5)) < 1e-9, "the signal at 1.2");
        assert(abs(e[1].area - (0.8*0.7 + (1 - cos(3.6))/3 + 0.7^2/2 + 0.5^2/2 + 0.3)) < 1e-7, "its integral");
      end when;
    end ManyEvents;

    model NoLag "A member whose delay is zero needs equations of its own."
      dynamic Ramp r[:];
    equation
      when sample(0, 1) and time < 1.5 then create r(lag = (1 - time)/2); end when;
      when terminal() then check(r[1].area, 2 + 1.5^2/2); check(r[2].area, 1.5); end when;
    end NoLag;
  end Cases;
end Delayed;
