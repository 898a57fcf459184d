using System.Numerics;
using static System.Math;

namespace EqSim.Live.Tests;

/// <summary>
/// Each block of the library. The numbers of the tables and of routing are those of the thesis on SimDynamic.
/// </summary>
public class BlockTests
{
    private const string Imports =
        "import EqSim.Blocks.*; import EqSim.Blocks.Maths.{Function1, Function2, Trigonometric, Rounded, OfMatrix, OfMatrices};\n";
    private const string Table1 = "points = {4.30, 7.22, 13.0, 18.12}, values = {5.66, 3.20, 9.31, -7.60}";
    private const string Table2 =
        "rows = {4.32, 10.29, 17.0, 19.11}, columns = {9.0, 21.43, 30.21, 32.56},"
        + "table = [35.14, 15.52, 34.22, 23.0; 22.31, 4.05, 53.96, 21.53; 12.22, 27.06, 76.13, 33.25; 17.32, -11.5, 13.0, 26.33]";

    /// <summary>A declaration of b, the expression read at time 2.25, and its value.</summary>
    public static TheoryData<string, string, double[]> Cases =>
        new()
        {
            { "Continuous.Derivative b(u = time^2, period = 0.5)", "{b.y}", [3.5] },
            { "Continuous.Derivative b(u = 5, period = 3)", "{b.y}", [0] },
            { "Continuous.Integrator b(u = time, y0 = 1)", "{b.y}", [1 + (2.25 * 2.25 / 2)] },
            {
                "Continuous.Integrator b[3](each u = 1, each y0 = 5, each reset = (time - 1)*(2 - time), resetOn = {Edge.rising, Edge.falling, Edge.either})",
                "b.y",
                [6.25, 5.25, 5.25]
            },
            {
                "Continuous.Integrator b(u = 1, resetOn = Edge.either, reset = time - 1, hasStartInput = true, start = 10*time)",
                "{b.y}",
                [11.25]
            },
            { "Continuous.Memory b(u = time, period = 0.1)", "{b.y}", [2.1] },
            {
                "Continuous.StateSpace b(A = [0, 1; -1, 0], B = [0; 1], C = [1, 0; 0, 1], D = [2; 0], x0 = {2, 0}, u = {1})",
                "b.y",
                [3 + Cos(2.25), -Sin(2.25)]
            },
            {
                "Continuous.TransferFunction b(numerator = {4, 0, 2}, denominator = {2, 0, 2}, u = 1)",
                "{b.y}",
                [1 + Cos(2.25)]
            },
            { "Continuous.TransferFunction b(u = 1 - b.y)", "{b.y}", [(1 - Exp(-4.5)) / 2] },
            { "Continuous.ZeroPole b(u = 1)", "{b.y}", [2 - 2.25 - (2 * Exp(-2.25))] },
            {
                "Continuous.ZeroPole b(u = 1, gain = 3, roots = {0}, poles = zeros(0), polePairs = [-1, 2])",
                "{b.y}",
                [1.5 * Exp(-2.25) * Sin(4.5)]
            },
            { "Continuous.TransportDelay b[2](each u = time, each y0 = 5, duration = {0.45, 3})", "b.y", [1.8, 5] },
            {
                "Continuous.VariableTransportDelay b[2](each u = time, each y0 = 5, duration = {time/3, 3})",
                "b.y",
                [1.5, 5]
            },
            {
                "Discrete.Integrator b[3](each u = time, each y0 = 1, method = {Discrete.Method.forward, Discrete.Method.backward, Discrete.Method.trapezoid})",
                "b.y",
                [2, 4, 3]
            },
            {
                "Discrete.Integrator b(u = 1, period = 0.5, resetOn = Edge.falling, reset = 0.7 - time, hasStartInput = true, start = 10*time)",
                "{b.y}",
                [11]
            },
            { "Discrete.StateSpace b(A = [0.5], x0 = {8}, u = {1})", "b.y", [4.5] },
            { "Discrete.TransferFunction b(u = 1)", "{b.y}", [-1] },
            { "Discrete.TransferFunction b(denominator = {1, 0}, u = b.y + 1)", "{b.y}", [2] },
            { "Discrete.ZeroPole b(u = 1)", "{b.y}", [3] },
            { "Discrete.Filter b(u = 1)", "{b.y}", [3] },
            { "Discrete.Filter b(forward = {1, 10, 100}, back = {2}, u = time + 1)", "{b.y}", [61.5] },
            { "Discrete.UnitDelay b[2](each u = time, each y0 = 7, period = {1, 3})", "b.y", [1, 7] },
            { "Discrete.ZeroOrderHold b[2](each u = time, period = {0.7, 1})", "b.y", [2.1, 2] },
            { "Tables.DirectLookUp b(u1 = time, u2 = 1)", "cat(1, {b.y}, b.column)", [-5, 3, 7, -5] },
            {
                $"Tables.LookUp a({Table1}, u = 3), b({Table1}, u = 2.75 + time), c({Table1}, u = 19)",
                "{a.y, b.y, c.y}",
                [6.755205, 5.070274, -10.506406]
            },
            {
                $"Tables.LookUp2D a({Table2}, u1 = 1.5, u2 = 4.3), b({Table2}, u1 = -3.1, u2 = 2.41)",
                "{a.y, b.y}",
                [48.861974, 62.384233]
            },
            { "Tables.Polynomial b(u = time - 0.25)", "{b.y}", [41] },
            { "Tables.PreLookUp b(u = 9.37)", "b.y", [2, 0.8425] },
            { "Tables.Interpolation2D b(row = {0, 0.75}, column = {0, -0.45})", "{b.y}", [27.25] },
            {
                "function squared extends Maths.Law; algorithm y := u^2; end squared; Maths.Apply a(redeclare function f = squared, u = 3), b(u = 3)",
                "{a.y, b.y}",
                [9, 3]
            },
            { "Maths.Abs b(u = -time)", "{b.y}", [2.25] },
            { "Maths.Sign b[3](u = {1 - time, 0, time})", "b.y", [-1, 0, 1] },
            { "Maths.Gain b[2, 2](each k = 3, u = [1, 2; 3, time])", "b[2].y", [9, 6.75] },
            { "Maths.Sum b(signs = {1, -1}, u1 = 5, u2 = time)", "{b.y}", [2.75] },
            { "Maths.Product b[2](each u1 = time, each u2 = 3, divides = {false, true})", "b.y", [6.75, 0.75] },
            { "Maths.DotProduct b(n = 2, u1 = {1, 2}, u2 = {3, time})", "{b.y}", [7.5] },
            { "Maths.MinMax b[2](each n = 3, each u = {1, time, -4}, takesLeast = {false, true})", "b.y", [2.25, -4] },
            {
                "Maths.Rounding b[Rounded](each u = -time - 0.5, way = {k for k in Rounded})",
                "{b[k].y for k in Rounded}",
                [-3, -3, -2, -2]
            },
            {
                "Maths.FunctionOfOne b[11](each u = 4, f = {k for k in Function1})",
                "b.y",
                [1e4, Exp(4), Log(4), Log10(4), 2, 16, 2, 0.25, 24, 4, 16]
            },
            {
                "Maths.FunctionOfTwo b[6](each u1 = 5, each u2 = 2, f = {k for k in Function2})",
                "b.y",
                [25, Sqrt(29), 1, 10, 20, Atan2(5, 2)]
            },
            {
                "Maths.Trigonometry b[9](each u = 0.5, f = {k for k in Trigonometric})",
                "b.y",
                [Sin(0.5), Cos(0.5), Tan(0.5), Asin(0.5), Acos(0.5), Atan(0.5), Sinh(0.5), Cosh(0.5), Tanh(0.5)]
            },
            {
                "Maths.MatrixFunctionOfOne b(rows = 3, f = OfMatrix.determinant, u = [0, 2, 1; 1, 0, 0; 3, 1, 4])",
                "b.y[1]",
                [-7]
            },
            {
                "Maths.MatrixFunctionOfOne b(rows = 2, f = OfMatrix.inverse, u = [time - 2.25, 2; 4, 1])",
                "cat(1, b.y[1], b.y[2])",
                [-0.125, 0.25, 0.5, 0]
            },
            {
                "Maths.MatrixFunctionOfOne b(rows = 1, columns = 2, f = OfMatrix.transpose, u = [1, 2])",
                "b.y[:, 1]",
                [1, 2]
            },
            {
                "Maths.MatrixFunctionOfTwo b[3](each rows = 2, each u1 = [1, 2; 3, 4], each u2 = [5, 6; 7, 8], f = {k for k in OfMatrices})",
                "b.y[1, 2]",
                [8, -4, 22]
            },
            {
                "Logic.Logical b[6](each n = 2, each u = {time > 1, false}, gate = {k for k in Logic.Gate})",
                "{if y then 1 else 0 for y in b.y}",
                [0, 1, 0, 1, 1, 0]
            },
            {
                "Logic.Relational b[6](each u1 = time, each u2 = 1, relation = {k for k in Logic.Relation})",
                "{if y then 1 else 0 for y in b.y}",
                [0, 1, 0, 0, 1, 1]
            },
            {
                "Logic.Relational b[6](each u1 = 1, each u2 = 1, relation = {k for k in Logic.Relation})",
                "{if y then 1 else 0 for y in b.y}",
                [1, 0, 0, 1, 0, 1]
            },
            { "Logic.CombinatorialLogic b(table = [1, 2; 3, 4; 5, 6; 7, 8], u = {time > 1, false})", "b.y", [5, 6] },
            {
                "Logic.Bitwise b[6](each u = -77.5, each operand = 3, operation = {k for k in Logic.OnBits})",
                "b.y",
                [-77 & 3, -77 | 3, -77 ^ 3, ~-77, -77 << 3, -77 >> 3]
            },
            {
                "Logic.Bitwise b(u = 100, operand = 1, bits = 8, operation = Logic.OnBits.shiftLeft)",
                "{b.y}",
                [unchecked((sbyte)200)]
            },
            { "Logic.ToBoolean a[2](u = {0, -time}); Logic.ToReal b[2](u = a.y)", "b.y", [0, 1] },
            { "Nonlinear.Backlash b[2](u = {2 - abs(time - 2), 1 - abs(time - 1)})", "b.y", [1.5, 0.25] },
            { "Nonlinear.Friction b[3](u = {time, 0, -time})", "b.y", [4.25, 0, -4.25] },
            { "Nonlinear.DeadZone b[3](u = {time, 0.5, -time})", "b.y", [1.25, 0, -1.25] },
            {
                "Nonlinear.ManualSwitch a(u1 = 3, u2 = 4), b(u1 = 3, u2 = 4, takesSecond = time > 1)",
                "{a.y, b.y}",
                [3, 4]
            },
            { "Nonlinear.MultiportSwitch b(n = 3, u = {5, 6, 7}, control = time + 1)", "{b.y}", [7] },
            { "Nonlinear.Quantizer b(u = time + 0.1)", "{b.y}", [2.5] },
            { "Nonlinear.RateLimiter b[3](each period = 0.5, u = {5*time, 0.5*time, 1 - 5*time})", "b.y", [2, 1, -1] },
            { "Nonlinear.Relay b[3](u = {2 - time, 1.1 - time, time/3})", "b.y", [1, 0, 0] },
            { "Nonlinear.Saturation b[3](u = {time, 0.5, -time})", "b.y", [1, 0.5, -1] },
            { "Nonlinear.Switch b[2](each u1 = 3, each u2 = 4, control = {0, 1 - time})", "b.y", [3, 4] },
            { "Signal.Counter b(y0 = 3, increment = 0.5, period = 0.2)", "{b.y}", [8.5] },
            {
                "Signal.Cumulative b[3](each u = time, statistic = {k for k in Signal.Statistic})",
                "b.y",
                [3, 1, Sqrt(5.0 / 3)]
            },
            {
                "Signal.ZeroCrossing b[4](each u = time, each level = 2, each width = 0.5, direction = {k for k in Edge})",
                "{if y then 1 else 0 for y in b.y}",
                [0, 1, 0, 1]
            },
            {
                "Signal.InitialCondition b(u = 3, y0 = 8); Continuous.Integrator a(u = 0, hasStartInput = true, start = b.y)",
                "{a.y, b.y}",
                [8, 3]
            },
            { "Signal.Probe b(rows = 2, columns = 3, u = zeros(2, 3))", "cat(1, {b.width}, b.sizes)", [6, 2, 3] },
            { "Signal.Specification b(n = 2, u = {1, time}, upper = 3)", "b.y", [1, 2.25] },
            {
                "Routing.Concatenation a(u1 = [1], u2 = [2]), b(stacks = true, u1 = [3], u2 = [4])",
                "cat(1, a.y[1], b.y[:, 1])",
                [1, 2, 3, 4]
            },
            { "Routing.Mux b(n2 = 2, u1 = {1}, u2 = {2, 3})", "b.y", [1, 2, 3] },
            {
                "Routing.Merge b(background = {-2.2, -5, 7, 3.2, 4.12, 1.8}, n1 = 2, n2 = 2, offset1 = 3, offset2 = 1, u1 = {2.92, -1.45}, u2 = {-3.4, 0})",
                "b.y",
                [-2.2, -3.4, 0, 2.92, -1.45, 1.8]
            },
            {
                "Routing.Reshape b(from = {3, 2}, to = {2, 3}, u = [2, 4.55; 6, -3; -12, 6.91])",
                "cat(1, b.y[1], b.y[2])",
                [2, -12, -3, 6, 4.55, 6.91]
            },
            { "Routing.Selector b(n = 3, chosen = 2, u = {5, 6, 7}, indices = {time + 1, 1})", "b.y", [7, 5] },
            {
                "Routing.MatrixSelector b(from = {2, 3}, to = {1, 2}, u = [1, 2, 3; 4, 5, 6], rows = {2}, columns = {3, 1})",
                "b.y[1]",
                [6, 4]
            },
            { "Complex.Constant b(value = Complex.Number(2, 5))", "{b.y.re, b.y.im}", [2, 5] },
            {
                "Complex.FromParts a(re = 3, im = 4); Complex.Resolve b; equation connect(a.y, b.u)",
                "{b.magnitude, b.angle, b.re, b.im}",
                [5, Atan2(4, 3), 3, 4]
            },
            { "Complex.FromPolar b(magnitude = 2, angle = time)", "{b.y.re, b.y.im}", [2 * Cos(2.25), 2 * Sin(2.25)] },
            {
                "Complex.Gain b[2](each k = Complex.Number(2, 5), u(re = {4, 7}, im = {-3, 0}))",
                "cat(1, b.y.re, b.y.im)",
                [23, 14, 14, 35]
            },
            { "Complex.Sum b(signs = {1, -1}, u1(re = 1, im = 2), u2(re = 5, im = 9))", "{b.y.re, b.y.im}", [-4, -7] },
            {
                "Complex.Product b[2](each u1(re = 1, im = 2), each u2(re = 3, im = 4), divides = {false, true})",
                "cat(1, b.y.re, b.y.im)",
                [-5, 0.44, 10, 0.08]
            },
            { "Complex.Power b(u1(re = 0, im = 1), u2(re = 0, im = 1))", "{b.y.re, b.y.im}", [Exp(-PI / 2), 0] },
            {
                "Complex.DotProduct b(n = 2, u1(re = {2, 5}, im = {-3, 6}), u2(re = {1, 3}, im = {2, -1}))",
                "{b.y.re, b.y.im}",
                [5, -16]
            },
            {
                "Complex.FunctionOfOne b[10](each u(re = -0.5, im = 2), f = cat(1, Function1.powerOfTen:Function1.reciprocal, {Function1.conjugate, Function1.magnitudeSquared}))",
                "cat(1, b.y.re, b.y.im)",
                Parts(
                    z => Complex.Pow(10, z),
                    Complex.Exp,
                    Complex.Log,
                    Complex.Log10,
                    z => Complex.Log(z, 2),
                    z => z * z,
                    Complex.Sqrt,
                    z => 1 / z,
                    Complex.Conjugate,
                    z => 4.25
                )
            },
            {
                "Complex.Trigonometry b[9](each u(re = -0.5, im = 2), f = {k for k in Trigonometric})",
                "cat(1, b.y.re, b.y.im)",
                Parts(
                    Complex.Sin,
                    Complex.Cos,
                    Complex.Tan,
                    Complex.Asin,
                    Complex.Acos,
                    Complex.Atan,
                    Complex.Sinh,
                    Complex.Cosh,
                    Complex.Tanh
                )
            },
            { OfComplexMatrix("conjugate"), "{b.y[1, 2].re, b.y[1, 2].im}", [2, -1] },
            { OfComplexMatrix("hermitian"), "{b.y[2, 1].re, b.y[2, 1].im}", [2, -1] },
            { OfComplexMatrix("trace"), "{b.y[1, 1].re, b.y[1, 1].im}", [5, 1] },
            { OfComplexMatrix("determinant"), "{b.y[1, 1].re, b.y[1, 1].im}", [-2, 1] },
            { OfComplexMatrix("inverse"), "{b.y[1, 1].re, b.y[1, 1].im}", [-1.6, -0.8] },
            {
                "Complex.MatrixProduct b(columns = 2, width = 1, u1(re = [1, 0], im = [2, 1]), u2(re = [3; 0], im = [4; 1]))",
                "{b.y[1, 1].re, b.y[1, 1].im}",
                [-6, 10]
            },
            {
                "ByParts.UnitDelay a(u(re = time, im = -time)); ByParts.Memory b(u(re = time, im = 3), period = 0.1)",
                "{a.y.re, a.y.im, b.y.re, b.y.im}",
                [1, -1, 2.1, 3]
            },
            {
                "ByParts.ZeroOrderHold a(u(re = time, im = -time)); ByParts.Rounding b(u(re = time, im = 3.7))",
                "{a.y.re, a.y.im, b.y.re, b.y.im}",
                [2, -2, 2, 4]
            },
            {
                "ByParts.ManualSwitch b(u1(re = 1, im = 2), u2(re = 3, im = 4), takesSecond = time > 1)",
                "{b.y.re, b.y.im}",
                [3, 4]
            },
            { "ByParts.MultiportSwitch b(u(re = {1, 3}, im = {2, 4}), control = 2)", "{b.y.re, b.y.im}", [3, 4] },
            {
                "ByParts.DirectLookUp b(table = {{Complex.Number(2, 3), Complex.Number(5, -9)}}, u1 = 0, u2 = 1)",
                "{b.y.re, b.y.im, b.column[1].im}",
                [5, -9, -9]
            },
            {
                "ByParts.Concatenation b(u1(re = [1], im = [2]), u2(re = [3], im = [4]))",
                "cat(1, b.y[1].re, b.y[1].im)",
                [1, 3, 2, 4]
            },
            { "ByParts.Mux b(u1(re = {1}, im = {2}), u2(re = {3}, im = {4}))", "cat(1, b.y.re, b.y.im)", [1, 3, 2, 4] },
            {
                "ByParts.Merge b(background = fill(Complex.Number(7, 8), 3), offset2 = 2, u1(re = {1}, im = {2}), u2(re = {3}, im = {4}))",
                "cat(1, b.y.re, b.y.im)",
                [1, 7, 3, 2, 8, 4]
            },
            {
                "ByParts.Reshape b(from = {1, 2}, u(re = [1, 3], im = [2, 4]))",
                "cat(1, b.y[:, 1].re, b.flat.im)",
                [1, 3, 2, 4]
            },
            {
                "ByParts.Selector b(n = 2, indices = {2}, u(re = {1, 3}, im = {2, 4}))",
                "{b.y[1].re, b.y[1].im}",
                [3, 4]
            },
            {
                "ByParts.MatrixSelector b(from = {1, 2}, rows = {1}, columns = {2}, u(re = [1, 3], im = [2, 4]))",
                "{b.y[1, 1].re, b.y[1, 1].im}",
                [3, 4]
            },
            {
                "ByParts.Probe b[2](each columns = 2, u(re = zeros(2, 1, 2), im = {[0, 0], [0, time]}))",
                "cat(1, b.isComplex, b[1].sizes)",
                [0, 1, 1, 2]
            },
            {
                "ByParts.Specification a(u(re = {1}, im = {time})); Maths.Abs b; equation connect(a.y[1].im, b.u)",
                "{b.y}",
                [2.25]
            },
            {
                "Logic.ManualSwitch a(u1 = false, u2 = true, takesSecond = time > 1); Logic.MultiportSwitch b(u = {true, false}, control = 2)",
                "{if y then 1 else 0 for y in {a.y, b.y}}",
                [1, 0]
            },
            { "Sources.BooleanConstant b[2](value = {true, false})", "{if y then 1 else 0 for y in b.y}", [1, 0] },
            {
                "Sources.Constant a(value = 4); Sources.Ground b; Sources.Clock c; Sources.DigitalClock d(period = 0.4)",
                "{a.y, b.y, c.y, d.y}",
                [4, 0, 2.25, 2]
            },
            { "Sources.Step b[3](at = {2.1, 3, 2.1}, period = {0, 0, 1}, each before = -1)", "b.y", [1, -1, -1] },
            { "Sources.Ramp b[2](at = {1, 3}, each slope = 4, each y0 = 1)", "b.y", [6, 1] },
            {
                "Sources.Sine b[2](each amplitude = 2, each w = 3, each phase = 1, period = {0, 1})",
                "b.y",
                [2 * Sin(7.75), 2 * Sin(7)]
            },
            { "Sources.Chirp b(f0 = 1, f1 = 3, reached = 4)", "{b.y}", [Sin(2 * PI * (2.25 + (2.25 * 2.25 / 4)))] },
            {
                "Sources.Pulse a(amplitude = 3, duty = 20, at = 0.1); Continuous.Integrator b(u = a.y)",
                "{a.y, b.y}",
                [3, 1.65]
            },
            {
                "Sources.DiscretePulse a(sampleTime = 0.2, length = 5, width = 2, lag = 1); Continuous.Integrator b(u = a.y)",
                "{b.y}",
                [0.85]
            },
            { "Sources.RepeatingSequence b(times = {1, 2, 3}, values = {5, 8, 13})", "{b.y}", [5.75] },
            {
                "Sources.SignalGenerator b[3](each f = 0.8, each amplitude = 2, wave = {k for k in Sources.Wave})",
                "b.y",
                [2 * Sin(3.6 * PI), -2, 1.2]
            },
        };

    [Theory]
    [MemberData(nameof(Cases))]
    public void GivesItsValue(string declaration, string expression, double[] expected)
    {
        var result = Models.Simulate($"{Imports}Real found[{expected.Length}] = {expression};\n{declaration};", 2.25);
        Assert.All(expected, (value, k) => Assert.Equal(value, result[$"found[{k + 1}]"][^1], 1e-6));
    }

    [Theory]
    [InlineData("NormalRandom b(mean = 3, variance = 4", 3, 4)]
    [InlineData("UniformRandom b(lower = 2, upper = 8", 5, 3)]
    public void NoiseHasItsMeanAndVariance(string block, double mean, double variance)
    {
        var result = Models.Simulate(
            $"{Imports}Sources.{block}, period = 1e-3); Real m(start = 0, fixed = true), v(start = 0, fixed = true);"
                + $"equation der(m) = b.y/4; der(v) = (b.y - {mean})^2/4;",
            4
        );
        Assert.Equal(mean, result["m"][^1], 4 * Sqrt(variance / 4000));
        Assert.Equal(variance, result["v"][^1], 4 * variance * Sqrt(2.0 / 4000));
    }

    [Theory]
    [InlineData("Continuous.TransferFunction b(numerator = {1, 2, 3}, u = 1)", "higher order")]
    [InlineData("Tables.LookUp b(points = {1, 1}, values = {1, 2}, u = time)", "must increase")]
    [InlineData("Nonlinear.MultiportSwitch b(u = {1, 2}, control = 1 + 2*time)", "names no input")]
    [InlineData("Signal.Specification b(u = {time}, upper = 1)", "out of its range")]
    [InlineData("Maths.FunctionOfOne b(f = Function1.factorial, u = time)", "whole numbers")]
    public void RefusesWhatHasNoMeaning(string declaration, string cause) =>
        Assert.Contains(cause, Models.Error($"{Imports}{declaration};").Message);

    private static string OfComplexMatrix(string function) =>
        $"Complex.MatrixFunctionOfOne b(rows = 2, f = OfMatrix.{function}, u(re = [1, 2; 3, 4], im = [1, 1; 0, 0]))";

    private static double[] Parts(params Func<Complex, Complex>[] functions)
    {
        Complex[] values = [.. functions.Select(function => function(new Complex(-0.5, 2)))];
        return [.. values.Select(value => value.Real), .. values.Select(value => value.Imaginary)];
    }
}
