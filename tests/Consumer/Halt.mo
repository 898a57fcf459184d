model Halt "Needs a library, and changes its structure"
  Real x(start = Lib.one, fixed = true);
equation
  dynamic if time < 0.5 then der(x) = -x; else der(x) = 0; end if;
end Halt;
