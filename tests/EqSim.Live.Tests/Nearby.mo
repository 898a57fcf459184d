package Nearby "Members that act on those near them, and check themselves. One whose description ends in a full stop is unrolled"
  model Mover "On a line"
    parameter Real m = 1;
    Real x(start = 0, fixed = true), v(start = 0, fixed = true), f;
  equation
    der(x) = v;
    m*der(v) = f;
  end Mover;

  model Drifter
    extends Mover;
  equation
    f = 0;
  end Drifter;

  model Flier "In space"
    parameter Real v[3] = {0, 0, 0};
    Real s[3](each start = 0, each fixed = true);
  equation
    der(s) = v;
  end Flier;

  function check = Crowds.near;

  package Cases
    model SoftImpact "They cross their range in a thousandth of the longest step, and swap their speeds in half a period"
      constant Real period = 2*3.141592653589793/sqrt(2e10);
      dynamic Mover p[:];
    equation
      when initial() then
        create p(x(start = -1000), v(start = 1000));
        create p(x(start = 1000), v(start = -1000));
      end when;
      for a in p loop
        a.f = sum(1e10*(0.1 - abs(a.x - b.x))*sign(a.x - b.x) for b in near(p.x, a.x, 0.1));
      end for;
      when terminal() then
        check(p[2].v, 1000); check(p[1].v, -1000);
        check(p[2].x, 0.05 + 1000*(2 - 0.99995 - period/2));
      end when;
    end SoftImpact;

    model Cradle "A blow passes along a row of hard balls"
      dynamic Drifter p[:];
      Integer outside(start = 0, fixed = true);
    equation
      when initial() then
        for i in 1:6 loop
          create p(x(start = i), v(start = if i == 1 then 4 else 0));
        end for;
      end when;
      for a in p loop
        for b in near(p.x, a.x, 0.5) loop
          when (a.x - b.x)*(a.v - b.v) < 0 then reinit(a.v, pre(b.v)); end when;
          assert(abs(a.x - b.x) > 0.499, "they do not overlap");
        end for;
      end for;
      when sample(1, 1) then outside = size(p, 1) - sum(1 for b in near(p.x, 3, 3)); end when;
      when terminal() then
        check(p[6].x, 6 + 4*(2 - 5/8)); check(p[3].x, 3.5); check(sum(p.v), 4); check(outside, 1);
      end when;
    end Cradle;

    model TwoBlowsAtOnce "The changes add up, also those of a state outside and those of the partner"
      dynamic Drifter p[:], q[:];
      Real blows(start = 10, fixed = true);
    equation
      der(blows) = 0;
      when initial() then
        create p();
        create q(x(start = -2), v(start = 1));
        create q(x(start = 3), v(start = -2));
      end when;
      for a in p loop
        for b in near(q.x, a.x, 1) loop
          when time >= 1.25 then
            reinit(a.v, pre(a.v) + pre(b.v));
            reinit(b.v, 0);
            reinit(blows, pre(blows) + 1);
          end when;
        end for;
      end for;
      when terminal() then
        check(p[1].v, -1); check(q[1].x, -0.75); check(q[2].x, 0.5); check(blows, 12);
      end when;
    end TwoBlowsAtOnce;

    model Sensor "A point that moves, with a range that grows, in space"
      dynamic Flier f[:];
      Real seen(start = 0, fixed = true), closest = min(g.s[3] for g in near(f.s, {time, 0, 0}, 5*time));
      Real highest = max(g.s[3] for g in near(f.s, {0, 0, 0}, 100)), scale = product(g.s[3] for g in near(f.s, {0, 0, 0}, 7));
      Real middle[3] = sum(g.s for g in near(f.s, {0, 0, 0}, 7));
    equation
      der(seen) = sum(1 for g in near(f.s, {time, 0, 0}, 5*time));
      when initial() then
        for i in 1:8 loop
          create f(v = {1, 0, 0}, s(start = {0, 1.5*i, 2*i}));
        end for;
      end when;
      when terminal() then
        check(seen, 1.5 + 1 + 0.5); check(closest, 2); check(highest, 16); check(scale, 8);
        check(middle[1], 4); check(middle[2], 4.5);
      end when;
    end Sensor;

    model Hunt "Those that are caught go, say so and leave a mark; one is born within reach"
      record Mark Real x; end Mark;
      dynamic Drifter hunters[:], prey[:];
      dynamic Mark marks[:];
      input message Real report;
      discrete Real weight(start = 0, fixed = true);
    equation
      when initial() then
        create hunters(v(start = 5));
        for i in 1:12 loop
          create prey(m = i, x(start = i));
        end for;
      end when;
      when time >= 1 then create prey(m = 100, x(start = 5.1)); end when;
      for h in hunters loop
        for b in near(prey.x, h.x, 0.25) loop
          when b.m > 2.5 then
            remove b;
            create marks(x = h.x);
            send report(b.m);
          end when;
        end for;
      end for;
      when received(report) then weight = pre(weight) + sum(report); end when;
      when terminal() then
        check(size(prey, 1), 4); check(weight, 152); check(sum(marks.x), 52 - 8*0.25 + 5); check(prey[3].m, 11);
      end when;
    end Hunt;

    model Contagion "Members count for themselves, and hop at events"
      model Person
        parameter Real home;
        parameter Boolean isFirst = false;
        discrete Real place(start = home, fixed = true);
        Boolean isIll(start = isFirst, fixed = true);
        Integer illNear;
        discrete Real since(start = 0, fixed = true);
      equation
        when time >= 1 and isFirst then place = 20; end when;
        when illNear > 0 and not pre(isIll) then
          isIll = true;
          since = time;
        end when;
      end Person;

      dynamic Person p[:];
    equation
      when initial() then
        create p(home = 0, isFirst = true);
        for i in {1, 2, 10, 21, 22, 30} loop
          create p(home = i);
        end for;
      end when;
      for a in p loop
        a.illNear = sum(if pre(b.isIll) then 1 else 0 for b in near(p.place, a.place, 1.5));
      end for;
      when terminal() then
        check(sum(if a.isIll then 1 else 0 for a in p), 5); check(sum(p.since), 2); check(p[2].illNear, 1);
      end when;
    end Contagion;

    model ThroughChanges "A pair that stays near fires once, whatever else comes and goes"
      model Timer
        Real age(start = 0, fixed = true);
      equation
        der(age) = 1;
      end Timer;

      dynamic Drifter p[:];
      dynamic Timer timer if time > 0.75 and time < 1.25;
      Real meetings(start = 0, fixed = true), together(start = 0, fixed = true);
    equation
      der(meetings) = 0;
      der(together) = sum(sum(1 for b in near(p.x, a.x, 1)) for a in p);
      when initial() then
        create p(x(start = 50));
        create p();
        create p(x(start = 2), v(start = -2));
      end when;
      when time >= 1 then remove p[1]; end when;
      for a in p loop
        for b in near(p.x, a.x, 1) loop
          when true then reinit(meetings, pre(meetings) + 1); end when;
        end for;
      end for;
      when terminal() then check(meetings, 2); check(together, 2); end when;
    end ThroughChanges;

    model Teleport "A reinit brings a member near"
      dynamic Drifter p[:];
      Real together(start = 0, fixed = true);
    equation
      der(together) = sum(1 for b in near(p.x, 0, 1));
      when initial() then
        for i in 1:5 loop
          create p(m = i, x(start = 100*i));
        end for;
      end when;
      for a in p loop
        when time >= a.m/4 then reinit(a.x, 0); end when;
      end for;
      when terminal() then check(together, 10 - 15/4); end when;
    end Teleport;

    model AllPairs "Springs between all make each swing about their middle, also after one has gone"
      dynamic Mover p[:];
    equation
      when initial() then
        for i in -1:1 loop
          create p(x(start = i));
        end for;
      end when;
      when time >= 1 then remove p[2]; end when;
      for a in p loop
        a.f = sum(b.x - a.x for b in p);
      end for;
      when terminal() then
        check(p[2].x, cos(sqrt(3))*cos(sqrt(2)) - sqrt(1.5)*sin(sqrt(3))*sin(sqrt(2)));
      end when;
    end AllPairs;

    model AllPairsOfTwo "With a relation for each pair"
      dynamic Drifter p[:], q[:];
      Real ahead(start = 0, fixed = true);
    equation
      der(ahead) = sum(sum(if a.x > b.x then 1 else 0 for b in q) for a in p);
      when initial() then
        create p(v(start = 1));
        create p(v(start = 2));
        create q(x(start = 1));
      end when;
      when time >= 1 then create q(x(start = 3)); end when;
      when terminal() then check(ahead, 1 + 1.5 + 0.5); end when;
    end AllPairsOfTwo;

    model LaterOnes "Balls that are hit on both sides at once, where the last reinit counts, and sums over those that follow"
      dynamic Drifter p[:];
      Real blows(start = 0, fixed = true), gaps = sum(sum(p[j].x - p[i].x for j in i + 1:size(p, 1)) for i in 1:size(p, 1) - 1);
    equation
      der(blows) = 0;
      when initial() then
        create p(x(start = -2), v(start = 1)); create p(); create p(x(start = 2), v(start = -2));
      end when;
      for i in 1:size(p, 1) - 1 loop
        for j in i + 1:size(p, 1) loop
          when time >= 0.5 and p[j].x - p[i].x < 2 then
            reinit(p[i].v, pre(p[j].v)); reinit(p[j].v, pre(p[i].v)); reinit(blows, 10*i + j);
          end when;
        end for;
      end for;
      when time >= 0.6 then
        check(p[1].v, 0); check(p[2].v, -2); check(p[3].v, 0); check(blows, 23); check(gaps, 2*2.5);
      end when;
    end LaterOnes;

    model Overtaking "Each of one kind notes those of another that it passes, but none that it is born ahead of"
      record Note Real at; end Note;
      dynamic Drifter fast[:], slow[:];
      dynamic Note notes[:];
      dynamic Crowds.Walker visitor if time > 0.6;
    equation
      when sample(0, 1) and time < 1.5 then create fast(x(start = 2.5*time), v(start = 2)); end when;
      when initial() then for i in 1:3 loop create slow(x(start = i), m = i); end for; end when;
      for a in fast loop
        for b in slow loop
          when a.x > b.x then create notes(at = time*b.m); end when;
        end for;
      end for;
      when terminal() then check(size(notes, 1), 4); check(sum(notes.at), 0.5 + 2 + 4.5 + 3.75); end when;
    end Overtaking;

    model Gossip "Every member is connected to every other"
      model Talker
        extends Mail.Writer;
        extends Mail.Reader;
      end Talker;

      dynamic Talker t[:];
    equation
      when initial() then for i in 1:4 loop create t(digit = i); end for; end when;
      when time >= 0.5 then remove t[2]; end when;
      for i in 1:size(t, 1), j in 1:size(t, 1) loop
        if i <> j then
          connect(t[i].out, t[j].inbox);
        end if;
      end for;
      when terminal() then check(t[1].digits, 340); check(t[2].digits, 140); check(t[3].digits, 130); end when;
    end Gossip;

    model AsArrays "Reductions, products, equations and conditions take arrays of members element by element"
      function cube input Real x; output Real y = x^3; end cube;
      dynamic Mover p[:];
      dynamic Flier f[:];
      Real listed = sum({a.x for a in p}), farthest = max(abs(p.x)), energy = sum(p.m.*p.v.^2)/2, momentum = p.m*p.v;
      Real cubes = sum(cube(p.m)), heights = sum(f.s[3]), moment[3] = {g.v[1] for g in f}*f.s;
      Real ranks = (1:size(p, 1))*(2*p.m), second = if size(p, 1) > 1 then sum(pre(p.m)) else 0;
      Integer passes(start = 0, fixed = true);
    equation
      when sample(0, 0.5) and time < 1.2 then create p(m = 1 + 2*time); create f(v = {1, 2, time}); end when;
      p.f = -2*p.m + zeros(size(p, 1));
      when {a.x < -1.5 for a in p} then passes = pre(passes) + 1; end when;
      when terminal() then
        check(listed, -7.25); check(farthest, 4); check(energy, 8 + 9 + 6); check(momentum, -16); check(cubes, 36);
        check(heights, 1.75); check(moment[2], 9); check(ranks, 28); check(passes, 2); check(second, 6);
      end when;
    end AsArrays;

    model InAChain "Each is pushed by the one before, and there are fewer pairs than a chain needs members"
      dynamic Mover p[:];
      Real meetings = sum(sum(1 for b in near(p.x, a.x, 0.5)) for a in p);
    equation
      when initial() then for i in 1:4 loop create p(x(start = 100*i)); end for; end when;
      dynamic if size(p, 1) > 0 then p[1].f = 1; end if;
      for i in 2:size(p, 1) loop p[i].f = p[i - 1].v; end for;
      when terminal() then check(meetings, 0); check(p[2].v, 2); end when;
    end InAChain;

    model Triples "One loop over what is near stands in another."
      dynamic Drifter p[:];
      Real paths = sum(sum(sum(1 for c in near(p.x, b.x, 1.5)) for b in near(p.x, a.x, 1.5)) for a in p);
    equation
      when initial() then
        for i in 1:3 loop
          create p(x(start = i));
        end for;
      end when;
      when terminal() then check(paths, 6); end when;
    end Triples;
  end Cases;
end Nearby;
