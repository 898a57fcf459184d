using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>
/// Takes the statistics of a run's solution, whatever rows its result has. Each stretch of the run is halved until a
/// polynomial fits every column in each piece, and the moments and the extremes are those of the polynomials.
/// </summary>
/// <param name="read">Gives the columns where the model is. They may become more at events.</param>
/// <param name="tryRead">The same, or null where the other would fail.</param>
internal sealed class Survey(RunSettings settings, Func<double[]> read, Func<double[]?> tryRead)
{
    /// <summary>
    /// Of a piece, as a share of the run. Only external code can hide something in one, since it has no probes.
    /// </summary>
    private const double LongestPiece = 1.0 / 100;

    // As shares of a piece: the part in which a jump is left unresolved, that in which only noise can show, and that
    // skipped where a value is lacking.
    private const double LeastPart = 1e-12;
    private const double PartForNoise = 1e-4;
    private const double PartBesideGap = 1e-7;

    private const double NoiseAllowance = 10;
    private const double Rounding = 1e-14;
    private const int MostHalvings = 1000;

    private readonly List<SurveyedColumn> columns = [];
    private readonly double tolerance = Math.Min(settings.Tolerance, 1e-6);
    private Action<double> moveTo = null!;
    private int halvings;
    private double pieceWidth;
    private bool areAllDiscrete = true;

    /// <summary>For each column in turn. NaN stands for what a column that never existed lacks.</summary>
    public IEnumerable<double> Results(IReadOnlyList<Statistic> wanted) =>
        columns.SelectMany(column => wanted.Select(statistic => column.Tally[statistic]));

    /// <summary>Takes in the columns that there are now.</summary>
    /// <param name="mayChangeKind">Whether a later configuration may make a discrete variable continuous.</param>
    public void Widen(IReadOnlyList<PlanVariable> variables, bool mayChangeKind)
    {
        while (columns.Count < variables.Count)
        {
            areAllDiscrete &= variables[columns.Count].Traits.Variability < Variability.Continuous && !mayChangeKind;
            columns.Add(new SurveyedColumn());
        }
    }

    /// <summary>Takes in the values of an instant, which count for the extremes only.</summary>
    public void Note(double[] row)
    {
        for (int i = 0; i < columns.Count; i++)
        {
            columns[i].Tally.Note(row[i]);
        }
    }

    /// <summary>
    /// Takes in a stretch of the solution that is final and holds no event. The model is left anywhere in it.
    /// </summary>
    /// <param name="move">Brings the model to a time in the stretch.</param>
    public void Cover(double from, double to, Action<double> move)
    {
        moveTo = move;
        if (areAllDiscrete)
        {
            moveTo(to);
            double[] row = read();
            for (int i = 0; i < columns.Count; i++)
            {
                columns[i].Tally.Note(row[i]);
                columns[i].Tally.Add(to - from, row[i], 0);
            }

            return;
        }

        int pieces = (int)Math.Ceiling((to - from) / (1.01 * LongestPiece * settings.Length));
        for (int piece = 0; piece < pieces; piece++)
        {
            double start = double.Lerp(from, to, (double)piece / pieces);
            double end = double.Lerp(from, to, (piece + 1.0) / pieces);
            halvings = 0;
            pieceWidth = end - start;
            foreach (SurveyedColumn column in columns)
            {
                column.Noise = column.LastingNoise;
            }

            Resolve(start, end);
        }
    }

    private void Resolve(double from, double to)
    {
        double leastWidth = Math.Max(LeastPart * pieceWidth, Chebyshev.Points * TimeEvents.Slack(to));
        Sample(from, to, isForNoise: false);
        if (to - from > leastWidth && !AreAllResolved() && !IsRestNoise(from, to))
        {
            halvings++;
            double middle = from + ((to - from) / 2);
            Resolve(from, middle);
            Resolve(middle, to);
            return;
        }

        foreach (SurveyedColumn column in columns)
        {
            double mean = Chebyshev.MeanOf(column.Values);
            column.Tally.Add(to - from, mean, Chebyshev.VarianceOf(column.Values, mean));
            if (column.Error <= Allowed(column))
            {
                column.Tally.NotePeaks(column.Values);
            }
        }
    }

    private double Allowed(SurveyedColumn column) =>
        (tolerance * column.Tally.Range) + (Rounding * Math.Abs(column.Values[0]));

    private bool AreAllResolved()
    {
        foreach (SurveyedColumn column in columns)
        {
            if (column.Error > Math.Max(Allowed(column), column.Noise))
            {
                return false;
            }
        }

        return true;
    }

    // A sum that should be zero is all rounding errors, and no polynomial fits it however short the piece.
    private bool IsRestNoise(double from, double to)
    {
        double middle = double.Lerp(from, to, 0.382);
        Sample(middle, middle + (PartForNoise * (to - from)), isForNoise: true);

        // Noise that comes in steps does not show in a tiny part, but uses up the halvings.
        bool isSpent = halvings >= MostHalvings && to - from < pieceWidth / MostHalvings;
        foreach (SurveyedColumn column in columns)
        {
            bool isHopeless = isSpent && column.Error > Allowed(column);
            column.LastingNoise = isHopeless ? Math.Max(column.LastingNoise, 2 * column.Error) : column.LastingNoise;
            column.Noise = double.MaxNumber(
                Math.Max(column.Noise, column.LastingNoise),
                NoiseAllowance * Chebyshev.ErrorOf(column.CloseValues)
            );
        }

        return AreAllResolved();
    }

    private void Sample(double from, double to, bool isForNoise)
    {
        for (int point = 0; point < Chebyshev.Points; point++)
        {
            double[] row = ReadNear(Math.Clamp(double.Lerp(from, to, Chebyshev.ShareOf(point)), from, to), from, to);
            Note(row);
            for (int i = 0; i < columns.Count; i++)
            {
                (isForNoise ? columns[i].CloseValues : columns[i].Values)[point] = row[i];
            }
        }

        foreach (SurveyedColumn column in columns)
        {
            column.Error = isForNoise ? column.Error : Chebyshev.ErrorOf(column.Values);
        }
    }

    // A stretch may end just where a quotient is 0/0, as sin(x)/x is, and a single instant does not count.
    private double[] ReadNear(double time, double from, double to)
    {
        moveTo(time);
        if (tryRead() is { } row)
        {
            return row;
        }

        double shift = Math.Max(PartBesideGap * (to - from), TimeEvents.Slack(time));
        moveTo(Math.Clamp(time - from > to - time ? time - shift : time + shift, from, to));
        return read();
    }

    private sealed class SurveyedColumn
    {
        public Tally Tally { get; } = new();

        /// <summary>At the points of the piece that is being looked at.</summary>
        public double[] Values { get; } = new double[Chebyshev.Points];

        /// <summary>At those of a tiny part of it.</summary>
        public double[] CloseValues { get; } = new double[Chebyshev.Points];

        public double Error { get; set; }

        /// <summary>An error that halving would not lessen, in this piece.</summary>
        public double Noise { get; set; }

        /// <summary>One that has used up all halvings before.</summary>
        public double LastingNoise { get; set; }
    }
}
