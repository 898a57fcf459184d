namespace EqSim.Live.Tests;

internal sealed record Job(int Id, double Born, int Kind = 1, int Priority = 0, double Work = 1);

/// <summary>A process whose life is given to it.</summary>
internal sealed class Actor<T>(Func<Actor<T>, Task> life) : DiscreteProcess
{
    public InputPort<T> Arrive => In<T>();

    public OutputPort<T> Leave => Out<T>();

    public double Time => Now;

    public double this[string name]
    {
        get => Simulation[name];
        set => Simulation[name] = value;
    }

    public Task Sleep(double delay) => Wait(delay);

    public Task Watch(Func<bool> condition) => Until(condition);

    public Task<T> Next() => Receive(Arrive);

    public Task<bool> Expect(double within) => Arrives(Arrive, within);

    public double Roll(Distribution distribution, int stream = 0) => Draw(distribution, stream);

    protected override Task Run() => life(this);
}

/// <summary>Keeps each bag of its inputs.</summary>
internal sealed class Collector<T> : AtomicModel
{
    public InputPort<T> Arrive => In<T>();

    public List<(double Time, T[] Bag)> Bags { get; } = [];

    public IEnumerable<T> All => Bags.SelectMany(entry => entry.Bag);

    protected override double TimeAdvance => Never;

    protected override void External(double elapsed) => Bags.Add((Now, [.. Arrive.Messages]));
}

/// <summary>The twin of Flows.Diary.</summary>
internal sealed class Diary(double advance = 1) : AtomicModel
{
    public InputPort<int> U => In<int>();

    public OutputPort<int> Y => Out<int>();

    public string Digits { get; private set; } = "";

    public double SinceLast { get; private set; }

    protected override double TimeAdvance => advance;

    protected override void Output()
    {
        Digits += "1";
        Y.Send(9);
    }

    protected override void Internal()
    {
        Digits = Digits + "2";
        advance = Never;
    }

    protected override void External(double elapsed)
    {
        Digits = $"{Digits}3{string.Concat(U.Messages)}";
        SinceLast = SinceLast + elapsed;
        advance = advance - elapsed;
    }
}
