namespace EqSim.Symbolic;

/// <summary>What <see cref="Op.History"/> reads of a delay line.</summary>
public enum HistoryReading
{
    /// <summary>The signal, or one of its derivatives.</summary>
    Signal,

    /// <summary>
    /// A number that grows by about 1 over each stretch of the past in which the signal does something new.
    /// </summary>
    Detail,

    /// <summary>As <see cref="Progress"/>, for the corners of the signal and its jumps without events.</summary>
    Corners,

    /// <summary>The number of jumps before that time, plus a fraction of the way to the next.</summary>
    Progress,
}

/// <summary>
/// The first argument of <see cref="Op.History"/>. It is one number, so that a kernel can compute it.
/// </summary>
/// <param name="Order">Of the derivative.</param>
/// <param name="JumpsPassed">
/// How many of the line's jumps have come out, if a condition of the model counts them. Otherwise the line does.
/// </param>
public readonly record struct HistoryKey(int Line, HistoryReading Reading, int Order, int? JumpsPassed)
{
    /// <summary>How many there can be.</summary>
    public const long Lines = 1 << 20;

    // From the lowest place up, the number holds the order, the line and the jumps. Negative ones ask for the detail
    // and the corners.
    private const int Orders = 64;
    private const int ProgressOrder = Orders - 1;

    public static HistoryKey Of(double number)
    {
        long key = (long)(number < 0 ? (-1 - number) / 2 : number);
        long count = key / Orders / Lines;
        int order = (int)(key % Orders);
        HistoryReading reading = number switch
        {
            < 0 when (long)number % 2 == 0 => HistoryReading.Corners,
            < 0 => HistoryReading.Detail,
            _ when order == ProgressOrder => HistoryReading.Progress,
            _ => HistoryReading.Signal,
        };
        return new HistoryKey((int)(key / Orders % Lines), reading, order, count == 0 ? null : (int)(count - 1));
    }

    /// <summary>For a line that counts its own jumps.</summary>
    public static Expr SignalOf(Expr line) => (double)Orders * line;

    public static Expr SignalOf(Expr line, Expr jumpsPassed) =>
        SignalOf(line) + ((double)(Orders * Lines) * (jumpsPassed + line.Pool.One));

    public static Expr ProgressOf(Expr line) => SignalOf(line) + line.Pool.Constant(ProgressOrder);

    public static Expr DetailOf(Expr key) => (-2.0 * key) - key.Pool.One;

    public static Expr CornersOf(Expr key) => DetailOf(key) - key.Pool.One;

    public static Expr DerivativeOf(Expr key) => key + key.Pool.One;
}
