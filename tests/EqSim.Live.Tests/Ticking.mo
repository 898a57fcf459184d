package Ticking "Populations and clocks, which check themselves. One whose description ends in a full stop is unrolled"
  function check = Crowds.near;

  model Plant "Each tick of a proportional controller shrinks it by the factor 1 - k*period"
    parameter Real k = 1;
    Real x(start = 1, fixed = true), u(start = 0);
  equation
    der(x) = hold(u);
  end Plant;

  package Cases
    model Beside "The clock samples a population, an inbox and a size"
      dynamic Crowds.Walker w[:];
      input message Real news;
      discrete Real heard(start = 0, fixed = true);
      Real speeds(start = 0), sizes(start = 0);
    equation
      when sample(0.1, 0.5) then create w(speed = 2); send news(1); end when;
      when received(news) then heard = pre(heard) + sum(news); end when;
      speeds = previous(speeds) + sample(sum(w.speed) + heard, Clock(3, 4));
      sizes = previous(sizes) + size(w, 1)*sign(speeds);
      when terminal() then check(hold(speeds), 3*(2 + 3)); check(hold(sizes), 2 + 3); end when;
    end Beside;

    model OwnClocks "Each starts with its member and has its own period, also through a change of configuration"
      model Loop
        extends Plant;
        parameter Real period;
        Integer count(start = 0), slow = subSample(count, 2);
      equation
        when Clock(period) then
          u = -k*sample(x);
          count = previous(count) + 1;
        end when;
      end Loop;

      dynamic Loop l[:];
      dynamic Crowds.Walker visitor if time > 1.05;
      Real counts = sum(hold(one.count) for one in l);
    equation
      when sample(0.2, 0.3) and time < 0.9 then create l(period = (2 - time)/3, k = time); end when;
      when time >= 1.3 then remove l[1]; end when;
      when terminal() then
        check(l[1].x, (1 - 0.5*0.5)^3); check(l[2].x, (1 - 0.8*0.4)^3); check(counts, 4 + 4); check(hold(l[2].slow), 3);
      end when;
    end OwnClocks;

    model SharedClock "Members read what the model computes on its clock, and it reads them in the same tick"
      model Loop
        extends Plant;
        input Real wanted;
      equation
        u = k*(wanted - sample(x));
      end Loop;

      dynamic Loop l[:];
      Real wanted = sample(3, Clock(1, 4)), effort(start = 0);
    equation
      when sample(0.1, 0.5) and time < 1.2 then create l(k = 2); end when;
      when time >= 1.3 then remove l[2]; end when;
      for one in l loop
        one.wanted = wanted;
      end for;
      effort = previous(effort) + sum(l.u);
      when terminal() then
        check(l[1].x, 3 - 2/2^7); check(l[2].x, 3 - 2/2^3); check(hold(effort), 8*(1 - 1/2^8) + 8*(1 - 1/2^3) + 8*(1 - 1/2^4));
      end when;
    end SharedClock;

    model Methods "Differential equations on the clock of each member, and an event clock"
      model Decay
        parameter Real rate;
        Real explicit(start = 1, fixed = true), implicit(start = 1, fixed = true), age(start = 0, fixed = true);
        Integer passes(start = 0);
      equation
        der(age) = 1;
        der(explicit) = -sample(rate, Clock(Clock(1, 4), solverMethod = "ExplicitEuler"))*explicit;
        der(implicit) = -sample(rate, Clock(Clock(1, 4), solverMethod = "ImplicitEuler"))*implicit;
        when Clock(sin(10*age) > 0.5) then passes = previous(passes) + 1; end when;
      end Decay;

      dynamic Decay d[:];
    equation
      when sample(0.4, 0.5) and time < 1 then create d(rate = time + 0.6); end when;
      when terminal() then
        check(hold(d[1].explicit), 0.75^6); check(hold(d[2].implicit), 1/1.375^4);
        check(hold(d[1].passes), 3); check(hold(d[2].passes), 2);
      end when;
    end Methods;

    model Machines "Each member counts up and down with a state machine"
      model Counter
        parameter Integer top;
        inner Integer n(start = 0);
        block Up outer output Integer n; equation n = previous(n) + 1; end Up;
        block Down outer output Integer n; equation n = previous(n) - 1; end Down;
        Up up;
        Down down;
        Boolean isOn = sample(true, Clock(1, 4));
      equation
        initialState(up);
        transition(up, down, n >= top and isOn, immediate = false);
        transition(down, up, n <= 0, immediate = false);
      end Counter;

      dynamic Counter c[:];
    equation
      when time >= 0.1 then create c(top = 5); end when;
      when time >= 0.6 then create c(top = 2); end when;
      when terminal() then check(hold(c[1].n), 2); check(hold(c[2].n), 2); end when;
    end Machines;

    model Consensus "Each moves a quarter of the way to every other, by their values of the tick before"
      model Agent
        parameter Real first;
        Real x(start = first);
      end Agent;

      dynamic Agent a[:];
      Real gain = sample(0.25, Clock(1, 1));
    equation
      when time >= 0.5 then create a(first = 0); create a(first = 4); create a(first = 8); end when;
      for one in a loop
        one.x = previous(one.x) + gain*sum(previous(other.x) - previous(one.x) for other in a);
      end for;
      when terminal() then check(hold(a[1].x), 4 - 4/16); end when;
    end Consensus;

    model LoopInATick "The members and the model determine each other within one tick."
      model Load
        Real v, i = v/2;
      end Load;

      dynamic Load l[:];
      Real v;
    equation
      when sample(0.1, 1) then create l(); end when;
      for one in l loop
        one.v = v;
      end for;
      v = sample(6, Clock(1, 4)) - sum(l.i);
      when terminal() then check(hold(v), 3); end when;
    end LoopInATick;
  end Cases;
end Ticking;
