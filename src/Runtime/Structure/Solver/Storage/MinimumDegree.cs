namespace CondInf.Runtime.Structure;

/// <summary>
/// The approximate minimum degree order of Amestoy, Davis and Duff (1996), in which a level weighs as much as it has
/// unknowns. An eliminated level stays in the graph as an element, which stands for the clique that it leaves.
/// </summary>
internal sealed class MinimumDegree
{
    private const int None = -1;

    private readonly int[] weights;

    /// <summary>For each level that is left: its elements, and after them its neighbours outside those.</summary>
    private readonly int[] lists,
        listStarts,
        elementCounts,
        lengths;

    /// <summary>For each element, its levels. Null once a later element has absorbed it.</summary>
    private readonly int[]?[] members;

    /// <summary>The weight of each element, and of its part outside the newest one.</summary>
    private readonly int[] sizes,
        outside;

    /// <summary>The levels of each degree, as doubly linked lists.</summary>
    private readonly int[] degrees,
        heads,
        next,
        previous;

    /// <summary>The last pivot that has seen each level or element.</summary>
    private readonly int[] marks;
    private readonly bool[] isOut;
    private readonly List<int> order = [];
    private readonly List<int> reach = [];
    private int remaining;
    private int lowest;

    private MinimumDegree(LevelGraph graph, int[] weights)
    {
        int count = graph.Nodes;
        this.weights = weights;
        remaining = weights.AsSpan().Sum(weight => weight);
        listStarts = new int[count + 1];
        elementCounts = new int[count];
        lengths = new int[count];
        members = new int[]?[count];
        sizes = new int[count];
        outside = new int[count];
        degrees = new int[count];
        next = new int[count];
        previous = new int[count];
        marks = new int[count];
        isOut = new bool[count];
        heads = new int[remaining + 1];
        Array.Fill(heads, None);

        // A level with very many neighbours belongs at the end anyway, and every step would have to read its list.
        double crowded = Math.Max(64, 10 * Math.Sqrt(count));
        for (int node = 0; node < count; node++)
        {
            isOut[node] = graph.Neighbours(node).Length > crowded;
            listStarts[node + 1] = listStarts[node] + (isOut[node] ? 0 : graph.Neighbours(node).Length);
        }
        lists = new int[listStarts[count]];
        Array.Fill(marks, None);
        for (int node = 0; node < count; node++)
        {
            if (!isOut[node])
                Enter(node, graph.Neighbours(node));
        }
        Array.Fill(marks, None);
    }

    /// <summary>The levels in order, up to the first that would touch more than a share of the rest.</summary>
    public static int[] Order(LevelGraph graph, int[] weights, double denseShare)
    {
        var search = new MinimumDegree(graph, weights);
        while (search.Lightest() is not None and var pivot && search.degrees[pivot] <= denseShare * search.remaining)
            search.Eliminate(pivot);
        return [.. search.order];
    }

    private void Enter(int node, ReadOnlySpan<int> neighbours)
    {
        int degree = 0;
        foreach (int other in neighbours)
        {
            if (isOut[other] || other == node || marks[other] == node)
                continue;
            marks[other] = node;
            lists[listStarts[node] + lengths[node]++] = other;
            degree += weights[other];
        }
        Link(node, degree);
    }

    private int Lightest()
    {
        while (lowest < heads.Length && heads[lowest] == None)
            lowest++;
        return lowest < heads.Length ? heads[lowest] : None;
    }

    private void Eliminate(int pivot)
    {
        Unlink(pivot);
        Remove(pivot);
        FindReach(pivot);
        foreach (int node in reach)
        {
            Unlink(node);
            foreach (int element in lists.AsSpan(listStarts[node], elementCounts[node]))
            {
                if (marks[element] != pivot)
                    outside[element] = sizes[element];
                marks[element] = pivot;
                outside[element] -= weights[node];
            }
        }

        // A level that touches nothing beyond the new element can go now at no further fill.
        foreach (int node in reach)
        {
            int beyond = Prune(node, pivot);
            degrees[node] = Math.Min(degrees[node], beyond);
            if (beyond == 0)
                Remove(node);
            else
                sizes[pivot] += weights[node];
        }
        reach.RemoveAll(node => isOut[node]);
        members[pivot] = [.. reach];
        foreach (int node in reach)
            Link(node, Math.Min(remaining, degrees[node] + sizes[pivot]) - weights[node]);
    }

    /// <summary>The levels that the pivot touches. Its elements are absorbed.</summary>
    private void FindReach(int pivot)
    {
        reach.Clear();
        var own = lists.AsSpan(listStarts[pivot], lengths[pivot]);
        foreach (int element in own[..elementCounts[pivot]])
        {
            Reach(members[element], pivot);
            members[element] = null;
        }
        Reach(own[elementCounts[pivot]..], pivot);
    }

    private void Reach(ReadOnlySpan<int> nodes, int pivot)
    {
        foreach (int node in nodes)
        {
            if (isOut[node] || marks[node] == pivot)
                continue;
            marks[node] = pivot;
            reach.Add(node);
        }
    }

    /// <summary>
    /// Replaces what the new element covers in a level's list by that element, and bounds the weight of the rest.
    /// </summary>
    private int Prune(int node, int pivot)
    {
        var own = lists.AsSpan(listStarts[node], lengths[node]);
        long beyond = 0;
        int kept = 0;
        foreach (int element in own[..elementCounts[node]])
        {
            if (outside[element] == 0)
                members[element] = null;
            if (members[element] is null)
                continue;
            beyond += outside[element];
            own[kept++] = element;
        }
        int elements = kept;
        foreach (int other in own[elementCounts[node]..])
        {
            if (isOut[other] || marks[other] == pivot)
                continue;
            beyond += weights[other];
            own[kept++] = other;
        }

        // There is room, as the list has lost the pivot or one of its elements.
        own[kept] = own[elements];
        own[elements] = pivot;
        elementCounts[node] = elements + 1;
        lengths[node] = kept + 1;
        return (int)Math.Min(beyond, remaining);
    }

    private void Remove(int node)
    {
        isOut[node] = true;
        remaining -= weights[node];
        order.Add(node);
    }

    private void Link(int node, int degree)
    {
        degrees[node] = degree;
        previous[node] = None;
        next[node] = heads[degree];
        if (next[node] != None)
            previous[next[node]] = node;
        heads[degree] = node;
        lowest = Math.Min(lowest, degree);
    }

    private void Unlink(int node)
    {
        if (next[node] != None)
            previous[next[node]] = previous[node];
        if (previous[node] != None)
            next[previous[node]] = next[node];
        else
            heads[degrees[node]] = next[node];
    }
}
