package Lib
  constant Real one = 1;
  model Unbalanced "Would be an error if a library's models became classes" Real x; annotation(experiment(StopTime = 1)); end Unbalanced;
end Lib;
