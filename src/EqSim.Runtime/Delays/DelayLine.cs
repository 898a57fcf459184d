using System.Runtime.InteropServices;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>The past of one signal, in pieces. A jump adds a piece of no length, and no reading spans it.</summary>
internal sealed class DelayLine : IStateful
{
    /// <summary>As a share of the signal's size. The hysteresis of a condition moves a signal by less.</summary>
    private const double SmallestJump = 1e-9;

    // How much less error is allowed for each order of derivative that is read, down to what rounding leaves.
    private const double TighteningByOrder = 1e-3;
    private const double TightestTolerance = 1e-13;

    /// <summary>
    /// A piece with all the error that is allowed spans about a third of what a look at the signal can take in.
    /// </summary>
    private const double DetailOfPiece = 1.0 / 3;

    /// <summary>As a share of the time. The slope of a shorter piece is mostly rounding.</summary>
    private const double ShortestForSlopes = 1e-10;

    /// <summary>In allowed errors: two pieces of a smooth signal part by less.</summary>
    private const double SmallestCorner = 300;

    // A shorter line is not worth thinning.
    private const int ManyPieces = 128;

    /// <summary>In tolerances: how far two pieces may move by being joined.</summary>
    private const double ErrorOfJoining = 1e-3;

    private readonly List<Piece> pieces = [];
    private long forgottenPieces;
    private int releasedJumps;
    private int highestOrder;
    private double size;

    // The piece that was read last, which is most often close to the next one wanted.
    [Transient]
    private int recent;

    public bool IsEmpty => pieces.Count == 0;

    public double Last => pieces[^1].Last;

    /// <summary>Nothing is known of the signal before this time.</summary>
    public double KeptFrom { get; private set; } = double.NegativeInfinity;

    /// <summary>Those at events.</summary>
    public Moments Jumps { get; } = new();

    public Moments Corners { get; } = new();

    /// <summary>
    /// Until it is released, a line that counts its own jumps shows what came before this one, however the time is
    /// rounded.
    /// </summary>
    public double NextJump => Jumps[releasedJumps];

    /// <summary>Marks how far the line is filled.</summary>
    public long Filled => forgottenPieces + pieces.Count;

    public void ReleaseJump() => releasedJumps++;

    public double AllowedError(double tolerance, double value) =>
        Math.Max(TightestTolerance, tolerance * Math.Pow(TighteningByOrder, highestOrder))
        * Math.Max(size, Math.Abs(value));

    /// <summary>Notes the value after an event, or at the start.</summary>
    public void Mark(double time, double value)
    {
        size = Math.Max(size, Math.Abs(value));
        if (IsEmpty)
        {
            pieces.Add(Piece.At(time, value));
        }
        else if (Math.Abs(value - pieces[^1].Last) > SmallestJump * size)
        {
            Piece after = Piece.At(time, value) with
            {
                Detail = pieces[^1].Detail,
                JumpsBefore = pieces[^1].JumpsBefore,
            };
            if (Jumps[Jumps.Count - 1] == time)
            {
                pieces[^1] = after;
                return;
            }

            Jumps.Add(time);
            pieces.Add(after with { JumpsBefore = Jumps.Count });
        }
    }

    /// <param name="allowedError">Infinite for a piece of noise, which is worth no closer look.</param>
    public void Add(Piece piece, double allowedError)
    {
        Piece last = pieces[^1];
        size = Math.Max(size, Math.Max(Math.Abs(piece.First), Math.Abs(piece.Last)));
        double turn =
            Math.Abs(piece.ValueAt(piece.Start, 1) - last.ValueAt(last.End, 1))
            * Math.Max(piece.End - piece.Start, last.End - last.Start);
        if (
            Math.Abs(piece.First - last.Last) + turn > SmallestCorner * allowedError
            && Jumps[Jumps.Count - 1] != piece.Start
        )
        {
            Corners.Add(piece.Start);
        }

        double detail =
            piece.Error > 0 ? DetailOfPiece * Math.Sqrt(Math.Sqrt(Math.Min(piece.Error / allowedError, 1))) : 0;
        pieces.Add(piece with { Detail = last.Detail + detail, JumpsBefore = last.JumpsBefore });
    }

    public void Rewind(long filled)
    {
        int kept = (int)(filled - forgottenPieces);
        if (kept < pieces.Count)
        {
            Corners.RemoveFrom(pieces[kept].Start);
            pieces.RemoveRange(kept, pieces.Count - kept);
        }
    }

    /// <summary>
    /// Drops what ended before a time. It goes half at a time, so that forgetting costs a constant for each piece.
    /// </summary>
    public void Forget(double before)
    {
        int half = pieces.Count / 2;
        if (half > 32 && pieces[half].End < before)
        {
            // The last jump and corner before the time stay, so that the progress from them does not change.
            Jumps.ForgetUpTo(Jumps[Jumps.CountUpTo(pieces[half].Start) - 2]);
            Corners.ForgetUpTo(Corners[Corners.CountUpTo(pieces[half].Start) - 2]);
            pieces.RemoveRange(0, half);
            forgottenPieces += half;
            KeptFrom = pieces[0].Start;
        }
    }

    /// <summary>
    /// Joins new pieces that are needlessly short. All lines are cut wherever anything happens in the model, so among
    /// thousands of members each would grow with their number. The last piece stays, since forecasts come from it.
    /// </summary>
    /// <param name="filled">How far it was filled when it was last thinned.</param>
    /// <param name="unread">What lies before this time may have been read, and stays as it is.</param>
    public void Thin(long filled, double unread, double tolerance)
    {
        if (pieces.Count < ManyPieces || highestOrder > 0)
        {
            return;
        }

        Span<Piece> all = CollectionsMarshal.AsSpan(pieces)[..^1];
        int kept = (int)Math.Clamp(filled - forgottenPieces - 1, 1, all.Length);
        for (int next = kept; next < all.Length; next++)
        {
            Piece piece = all[next];
            while (
                kept > 1
                && all[kept - 1].Start > unread
                && MayJoin(all[kept - 1], piece, piece.Detail - all[kept - 2].Detail)
                && all[kept - 1].JoinedTo(piece, ErrorOfJoining * tolerance) is { } joined
            )
            {
                piece = joined;
                kept--;
            }

            all[kept++] = piece;
        }

        forgottenPieces += all.Length - kept;
        pieces.RemoveRange(kept, all.Length - kept);
    }

    /// <summary>Before the first piece the signal is constant. Beyond the last, that one goes on.</summary>
    /// <param name="jumpsPassed">Null for those that have been released.</param>
    public double At(double time, int order, int? jumpsPassed)
    {
        highestOrder = Math.Max(highestOrder, order);
        int passed = jumpsPassed ?? releasedJumps;
        time = Math.Min(Math.Max(time, Jumps[passed - 1]), Jumps[passed]);
        if (IsEmpty)
        {
            return 0;
        }

        int found = Find(time, passed);
        return pieces[order == 0 ? found : WithSoundSlope(found)].ValueAt(time, order);
    }

    /// <summary>What the line would give at a later time if it were filled only so far.</summary>
    public double Forecast(long filled, double time) => pieces[(int)(filled - forgottenPieces) - 1].ValueAt(time, 0);

    /// <inheritdoc cref="Symbolic.HistoryReading.Detail"/>
    public double DetailAt(double time)
    {
        int index = IsEmpty ? 0 : Find(time, Jumps.Count);
        if (index == 0)
        {
            return IsEmpty ? 0 : pieces[0].Detail;
        }

        Piece piece = pieces[index];
        double toCome = time < piece.End ? (piece.End - time) / (piece.End - piece.Start) : 0;
        return piece.Detail - (Math.Min(toCome, 1) * (piece.Detail - pieces[index - 1].Detail));
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref forgottenPieces);
        KeptFrom = archive.Value(KeptFrom);
        archive.Value(ref releasedJumps);
        archive.Value(ref highestOrder);
        archive.Value(ref size);
        archive.Items(pieces);
        Jumps.Transfer(archive);
        Corners.Transfer(archive);
    }

    // A long piece waits for another of its length, so that errors of joining add up only a few times.
    private static bool MayJoin(in Piece early, in Piece late, double detail) =>
        early.End > early.Start
        && early.JumpsBefore == late.JumpsBefore
        && early.End - early.Start <= 2 * (late.End - late.Start)
        && detail <= DetailOfPiece;

    // The first piece that ends after the time, or else the last, among those that no more than so many jumps come
    // before.
    private int Find(double time, int jumpsPassed)
    {
        // Strides that double from the recent piece touch little memory, which matters among thousands of lines.
        int final = pieces.Count - 1;
        int last = Math.Min(recent, final);
        int first = last;
        for (int stride = 1; last < final && !IsFarEnough(last, time, jumpsPassed); stride *= 2)
        {
            (first, last) = (last + 1, Math.Min(last + stride, final));
        }

        for (int stride = 1; first > 0 && IsFarEnough(first - 1, time, jumpsPassed); stride *= 2)
        {
            (first, last) = (Math.Max(first - stride, 0), first - 1);
        }

        while (first < last)
        {
            int middle = (first + last) / 2;
            if (IsFarEnough(middle, time, jumpsPassed))
            {
                last = middle;
            }
            else
            {
                first = middle + 1;
            }
        }

        recent = first;
        return first;
    }

    // That piece, or the nearest one on its side of any jump that is no sliver.
    private int WithSoundSlope(int index)
    {
        bool IsSliver(Piece piece) => piece.End - piece.Start < ShortestForSlopes * Math.Abs(piece.End);
        if (!IsSliver(pieces[index]) || pieces[index].End == pieces[index].Start)
        {
            return index;
        }

        foreach (int direction in (ReadOnlySpan<int>)[1, -1])
        {
            for (
                int other = index + direction;
                other > 0 && other < pieces.Count && pieces[other].JumpsBefore == pieces[index].JumpsBefore;
                other += direction
            )
            {
                if (!IsSliver(pieces[other]))
                {
                    return other;
                }
            }
        }

        return index;
    }

    private bool IsFarEnough(int piece, double time, int jumpsPassed)
    {
        ReadOnlySpan<Piece> all = CollectionsMarshal.AsSpan(pieces);
        return all[piece].End > time || all[piece + 1].JumpsBefore > jumpsPassed;
    }
}
