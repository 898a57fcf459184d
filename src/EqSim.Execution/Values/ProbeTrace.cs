using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Snapshots;
using EqSim.Symbolic;

namespace EqSim.Execution.Values;

/// <summary>
/// The probes that probed functions have passed in one evaluation. A probe is known by its call, its site in the
/// routine and how often that site was passed before, so it keeps its number when other branches are taken. A call is
/// numbered in the same way.
/// </summary>
public sealed class ProbeTrace : IStateful
{
    /// <summary>The call that the equations' own calls are made from.</summary>
    public const int Root = 0;

    private const int MostNodes = 1 << 20;

    // By operation. Whatever the place of the argument and the exponent, the kind is the same once there is one.
    private static readonly ArgumentProbe[] ProbesOfArguments =
    [
        .. Enumerable
            .Range(0, (int)Op.Or + 1)
            .Select(op => new ArgumentProbe(
                Sharpness.OfArgument((Op)op, (Op)op == Op.Divide ? 1 : 0, exponent: null).GetValueOrDefault(),
                Sharpness.ScaleOf((Op)op)
            )),
    ];

    private CallSite[] nodes = new CallSite[16];
    private double[] values = new double[16];
    private long evaluation;

    public int Count { get; private set; } = 1;

    /// <summary>NaN for a call, and for a probe that was not passed.</summary>
    public ReadOnlySpan<double> Values => values.AsSpan(0, Count);

    /// <summary>Gives the number of a call that is beginning.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static double Enter(FunctionContext context, double caller, double site) =>
        context.Probes.Next((int)caller, (int)site);

    /// <summary>Notes the probe that an operation's argument is, and passes the argument on.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static double Note(FunctionContext context, double call, double site, double op, double argument)
    {
        var (kind, scale) = ProbesOfArguments[(int)op];
        context.Probes.Set((int)call, (int)site, kind, scale * argument);
        return argument;
    }

    public static Tensor NoteEach(FunctionContext context, double call, double site, double op, Tensor arguments)
    {
        foreach (double argument in arguments.Data)
        {
            Note(context, call, site, op, argument);
        }

        return arguments;
    }

    /// <summary>Applies a comparison or a steep power, whose probe is made of both arguments.</summary>
    public static double Apply(FunctionContext context, double call, double site, double op, double left, double right)
    {
        bool isPower = (Op)op == Op.Power;
        double probe =
            isPower ? right * Math.Log(Math.Abs(left))
            : (Op)op == Op.LessOrEqual ? left - right
            : right - left;
        context.Probes.Set((int)call, (int)site, isPower ? ProbeKind.Bump : ProbeKind.Corner, probe);
        return Arithmetic.Apply((Op)op, left, right);
    }

    public ProbeKind KindOf(int probe) => nodes[probe].Kind;

    public void BeginEvaluation()
    {
        evaluation++;
        values.AsSpan(0, Count).Fill(double.NaN);
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref evaluation);
        Count = archive.Value(Count);
        values = archive.Array(values);
        if (archive.IsRestoring)
        {
            nodes = new CallSite[values.Length];
        }

        foreach (ref CallSite node in nodes.AsSpan(0, Count))
        {
            node.Sites = archive.Array(node.Sites);
            archive.Value(ref node.Following);
            archive.Value(ref node.Latest);
            archive.Value(ref node.Evaluation);
            archive.Value(ref node.Kind);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Set(int call, int site, ProbeKind kind, double value)
    {
        if (Next(call, site) is not Root and var node)
        {
            nodes[node].Kind = kind;
            values[node] = value;
        }
    }

    // Most sites are passed once in an evaluation, and have been in an earlier one.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Next(int parent, int site)
    {
        CallSite[] all = nodes;
        if (all[parent].Sites is { } sites && (uint)site < (uint)sites.Length && sites[site] is not Root and var first)
        {
            ref CallSite node = ref all[first];
            if (node.Evaluation != evaluation)
            {
                node.Evaluation = evaluation;
                node.Latest = first;
                return first;
            }
        }

        return NextOfRepeatedOrNew(parent, site);
    }

    // Gives the root once there is no more room.
    private int NextOfRepeatedOrNew(int parent, int site)
    {
        int[] sites = nodes[parent].Sites ?? [];
        if (site >= sites.Length)
        {
            Array.Resize(ref sites, 2 * (site + 1));
            nodes[parent].Sites = sites;
        }

        int first = sites[site];
        if (first == Root)
        {
            first = Add();
            sites[site] = first;
        }

        if (first == Root || nodes[first].Evaluation != evaluation)
        {
            nodes[first].Evaluation = evaluation;
            nodes[first].Latest = first;
            return first;
        }

        int latest = nodes[first].Latest;
        int next = nodes[latest].Following != Root ? nodes[latest].Following : Add();
        nodes[latest].Following = next;
        nodes[first].Latest = next != Root ? next : latest;
        return next;
    }

    private int Add()
    {
        if (Count == MostNodes)
        {
            return Root;
        }

        if (Count == nodes.Length)
        {
            Array.Resize(ref nodes, 2 * Count);
            Array.Resize(ref values, 2 * Count);
        }

        values[Count] = double.NaN;
        return Count++;
    }

    private sealed record ArgumentProbe(ProbeKind Kind, double Scale);

    private struct CallSite
    {
        /// <summary>Of a call: for each site, the node of its first pass.</summary>
        public int[]? Sites;

        /// <summary>The node of the next pass of the same site.</summary>
        public int Following;

        /// <summary>Of a first pass: the node of the latest pass, and the evaluation in which that was.</summary>
        public int Latest;
        public long Evaluation;

        public ProbeKind Kind;
    }
}
