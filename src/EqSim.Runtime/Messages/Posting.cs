namespace EqSim.Runtime;

/// <summary>What one send hands to the post office, which makes a message of it for each receiver.</summary>
internal readonly ref struct Posting(Sender sender, double now, ReadOnlySpan<double> values)
{
    public Sender Sender { get; } = sender;

    public double Now { get; } = now;

    public ReadOnlySpan<double> Values { get; } = values;

    /// <inheritdoc cref="Message.Serial"/>
    public long Serial { get; init; }

    public double Delay { get; init; }

    public double Priority { get; init; }

    /// <inheritdoc cref="Message.Payload"/>
    public object? Payload { get; init; }
}
