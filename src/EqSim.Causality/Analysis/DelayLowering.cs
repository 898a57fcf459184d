using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Gives a delay its line, and makes of it a reading of that. In a roster each row has its own.</summary>
/// <param name="hold">Makes a condition of a relation or a rounding.</param>
internal sealed class DelayLowering(EquationSystem system, Func<Expr, Expr> hold)
{
    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly ExprPool pool = system.Pool;

    /// <param name="delay">With its arguments lowered.</param>
    public Expr Lower(Expr delay, Origin origin)
    {
        Domain read = symbols.Domains.Of(delay);
        Domain domain = read.Roster == 0 && Arrival.IsInMember(origin) ? origin.Domain : read;
        if (domain.HasAxes)
        {
            system.Obstacles.SpellOut([domain], "it uses delay()");
            return delay[0];
        }

        if (system.Parameters.Of(delay[1]) == 0)
        {
            system.Parameters.FreezeZeros([delay[1]]);
            return delay[0];
        }

        bool isFixed = symbols.IsInvariant(delay[1]);
        if (isFixed)
        {
            WatchForZero(delay[1]);
        }

        Symbol? column = domain.Roster > 0 ? symbols.Add(SymbolKind.Input, domain: domain) : null;
        Expr line = column?.Node ?? pool.Constant(system.Delays.Count + 1);
        Origin place = origin.MovedTo(domain);
        system.Delays.Add(new Delay(delay[0], delay[1], delay[2], place) { Line = column });
        Expr past = isFixed
            ? pool.Apply(Op.History, HistoryKey.SignalOf(line), delay[1])
            : Varying(line, delay[0], delay[1]);

        // A total is initialised with the rest of the model, when its rows may be old.
        Expr isBeginning =
            column is null ? (system.Arrival.IsNew(place) ? pool.Initial : pool.Zero)
            : origin.Roster == domain.Roster ? pool.Initial
            : pool.Initial & pool.Apply(Op.Equal, line, pool.Zero);
        return pool.If(isBeginning, delay[0], past);
    }

    // A delay of zero needs other equations.
    private void WatchForZero(Expr delayTime)
    {
        if (symbols.Domains.Of(delayTime).Roster > 0 && double.IsNaN(system.Parameters.Of(delayTime)))
        {
            system.RowDivisors.Add(delayTime);
        }

        TranslateAgainIfZero(delayTime);
    }

    private void TranslateAgainIfZero(Expr delayTime)
    {
        foreach (Symbol parameter in symbols.Finder.All(delayTime).ConvertAll(index => symbols[index]))
        {
            if (parameter.Retranslation == Retranslation.Never)
            {
                parameter.Retranslation = Retranslation.WhenZero;
                TranslateAgainIfZero(parameter.Binding ?? pool.Zero);
            }
        }
    }

    // A condition counts the jumps that have come out, so each is an event. Where the delay time is zero, the input
    // counts at once.
    private Expr Varying(Expr line, Expr input, Expr delayTime)
    {
        Expr progress = pool.Apply(Op.History, HistoryKey.ProgressOf(line), delayTime);
        Expr past = pool.Apply(Op.History, HistoryKey.SignalOf(line, hold(pool.Apply(Op.Floor, progress))), delayTime);
        return symbols.IsContinuous(input)
            ? pool.If(pool.Apply(Op.LessOrEqual, delayTime, pool.Zero), input, past)
            : past;
    }
}
