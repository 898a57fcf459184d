using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Things to attend to, each perhaps for one row of a roster. They come out in order, each once, at a cost that depends
/// only on how many are marked.
/// </summary>
internal sealed class Marks : IStateful
{
    public const int AllRows = -1;

    private readonly PriorityQueue<Mark, long> marked = new();

    public void Add(int item, int row)
    {
        var mark = new Mark(item, row);
        marked.Enqueue(mark, mark.Rank);
    }

    public bool TryTake(out int item, out int row)
    {
        bool any = marked.TryDequeue(out Mark mark, out _);
        item = mark.Item;
        row = mark.Row;
        while (any && marked.TryPeek(out Mark next, out _) && mark.Covers(next))
        {
            marked.Dequeue();
        }

        return any;
    }

    public bool IsNext(int item) => marked.TryPeek(out Mark next, out _) && next.Item == item;

    public void Transfer(StateArchive archive) => archive.Items(marked, mark => archive.Value(mark));

    private readonly record struct Mark(int Item, int Row)
    {
        /// <summary>Orders by item, and then by row with all rows first, in one comparison.</summary>
        public long Rank => ((long)Item << 32) + Row;

        public bool Covers(Mark other) => other.Item == Item && (Row == AllRows || other.Row == Row);
    }
}
