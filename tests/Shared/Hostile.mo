model Hostile "</title></script><script>alert(1)</script> */ \" ]]> --> &amp;
#error a new line"
  type 'enum' = enumeration('</script>', '*/', 'class');
  function 'static */ \"' "*/ </summary>"
    input Real 'context', 'return';
    input String 'string' = "\"); throw null; //\\";
    output Real 'out';
  protected
    Real 'round';
  algorithm
    while 'round' < 'return' loop
      'round' := 'round' + 1;
    end while;
    assert('string' == "\"); throw null; //\\", "*/ {0} \n #error");
    'out' := 'context' * 'round';
  end 'static */ \"';

  parameter 'enum' 'new' = 'enum'.'*/' "=1+1";
  parameter String 'string' = "=cmd|'/c calc'!A1";
  output Real '=1+1'(start = 0, fixed = true, unit = "</text><script>alert(2)</script>") "\" onload=\"alert(3)";
  output Real '</script><script>alert(4)</script>' = 2 * '=1+1' "</script><script>alert(5)</script>";
  output Real '*/ \"a\",=b;@c' = 'static */ \"'('=1+1', 3) "*/ \\";
  output Real namespace = Integer('new') + time;
equation
  der('=1+1') = 1;
  assert('string' <> "", "</script> */ \"");
  annotation(Documentation(info = "<html><script>alert(6)</script></html>"));
end Hostile;
