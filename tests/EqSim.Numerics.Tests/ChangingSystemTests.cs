namespace EqSim.Numerics.Tests;

public class ChangingSystemTests
{
    public static TheoryData<string> Changeable { get; } = ["auto", "dopri5", "dop853", "bdf", "radau", "rk4"];

    [Theory]
    [MemberData(nameof(Changeable))]
    public void TheSolutionGoesOnThroughChangesOfSize(string method)
    {
        var star = new Star(3, rate: 2);
        IIntegrator integrator = star.Start(method, 1e-9, 0.01);

        foreach (int size in new[] { 4, 9, 8, 2, 0, 17, 150, 13, 16, 300, 5 })
        {
            double start = integrator.Time;
            star.Size = size;
            Assert.True(integrator.TryChangeSystem(star));
            integrator.Restart(start, star.StartValues());

            double[] state = integrator.RunTo(start + 0.3);

            Assert.Equal(size, state.Length);
            Assert.All(Enumerable.Range(0, size), i => Assert.Equal(star.Exact(i, 0.3), state[i], 1e-7));
        }
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("dop853")]
    [InlineData("rk4")]
    public void AChangeWithinTheCapacityAllocatesNothingAndKeepsTheStep(string method)
    {
        var star = new Star(1000, rate: 2);
        IIntegrator integrator = star.Start(method, 1e-4, 0.05);
        double[] state = new double[2000];
        integrator.RunTo(1);
        Change(1001);

        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int size = 2000; size > 100; size -= 99)
        {
            Change(size);
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Equal(1 + (21 * 0.05), integrator.Time, 1e-9);
        Assert.Equal(0, star.Patterns);

        void Change(int size)
        {
            star.Size = size;
            integrator.TryChangeSystem(star);
            integrator.Restart(integrator.Time, state);
            integrator.Step(100);
        }
    }

    [Fact]
    public void AutoStaysStiffAndAsksForThePatternAtItsNextStep()
    {
        var star = new Star(500, rate: 1e6);
        IIntegrator integrator = star.Start("auto", 1e-6, 0.1);
        integrator.RunTo(1);

        for (star.Size = 501; star.Size < 510; star.Size++)
        {
            integrator.TryChangeSystem(star);
        }

        integrator.TryChangeSystem(star);
        integrator.Restart(1, star.StartValues());
        Assert.Equal(1, star.Patterns);
        integrator.Step(2);
        Assert.Equal(2, star.Patterns);
    }

    [Theory]
    [InlineData("bdf")]
    [InlineData("radau")]
    public void ASharedNodeCostsNoEvaluationForEachMember(string method)
    {
        var star = new Star(10_001, rate: 1e6);

        double[] state = star.Start(method, 1e-4, 0.1).RunTo(1);

        Assert.Equal(star.Exact(0, 1), state[0], 1e-3);
        Assert.Equal(star.Exact(7, 1), state[7], 1e-3);
        Assert.InRange(star.Evaluations, 1, 1000);
    }

    [Theory]
    [MemberData(nameof(Changeable))]
    public void ReadingInsideAStepLeavesTheNextStepsAlone(string method)
    {
        IIntegrator plain = new Star(5, rate: 2).Start(method, 1e-6, 0.1);
        IIntegrator read = new Star(5, rate: 2).Start(method, 1e-6, 0.1);

        Assert.Equal(plain.RunTo(1), read.RunTo(1, start => read.At((start + read.Time) / 2)));
    }

    /// <summary>
    /// Members that relax towards a node, state 0, which relaxes towards their mean. All leak at a rate of one.
    /// </summary>
    private sealed class Star(int size, double rate) : IOdeSystem
    {
        private readonly double[] ones = [.. Enumerable.Repeat(1.0, Math.Max(size, 2000))];

        public int Size { get; set; } = size;

        public int Evaluations { get; private set; }

        public int Patterns { get; private set; }

        public ReadOnlySpan<double> Nominals => ones.AsSpan(0, Size);

        public SparsityPattern JacobianPattern
        {
            get
            {
                Patterns++;
                return new SparsityPattern(
                    [0, .. Enumerable.Range(0, Size).Select(column => Size + (2 * column))],
                    [
                        .. Enumerable.Range(0, Size),
                        .. Enumerable.Range(1, Size - 1).SelectMany(column => new[] { 0, column }),
                    ]
                );
            }
        }

        public double[] StartValues() => [.. Enumerable.Range(0, Size).Select(i => Exact(i, 0))];

        /// <summary>The node starts at 0, and the members lie evenly about 2.</summary>
        public double Exact(int state, double time) =>
            Math.Exp(-time)
            * (
                state == 0
                    ? 1 - Math.Exp(-2 * rate * time)
                    : 1 + Math.Exp(-2 * rate * time) + ((state - (Size / 2.0)) / Size * Math.Exp(-rate * time))
            );

        public bool Derivatives(double time, ReadOnlySpan<double> state, Span<double> derivatives)
        {
            Evaluations++;
            double flow = 0;
            for (int i = 1; i < Size; i++)
            {
                flow += rate * (state[i] - state[0]);
                derivatives[i] = (rate * (state[0] - state[i])) - state[i];
            }

            derivatives[0] = (flow / (Size - 1)) - state[0];
            return true;
        }

        public bool Jacobian(double time, ReadOnlySpan<double> state, Span<double> values) => false;

        public IIntegrator Start(string method, double tolerance, double step)
        {
            IIntegrator integrator = Integrators.Create(method);
            integrator.Initialize(this, new IntegratorSettings(tolerance, step, step));
            integrator.Restart(0, StartValues());
            return integrator;
        }
    }
}
